import { embedded } from "../page/dom";
import type { Config } from "./types";

export const config = embedded<Config>("worksheet-config");

export const rowUrl = (row: { id: number }, more = ""): string => `${config.api}rows/${row.id}/${more}`;
