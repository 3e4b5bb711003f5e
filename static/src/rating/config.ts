import { embedded } from "../page/dom";
import type { Config, Factor } from "./types";

export const config = embedded<Config>("config");

export const rowUrl = (row: { id: number }, more = ""): string => `${config.api}rows/${row.id}/${more}`;

export const FACTOR_NAMES: Record<Factor, string> = {
  severity: gettext("Severity"),
  occurrence: gettext("Occurrence"),
  detection: gettext("Detection"),
};

export const QUESTIONS: Record<Factor, string> = {
  severity: gettext("How bad is the effect?"),
  occurrence: gettext("How often does the cause happen?"),
  detection: gettext("How likely are the controls to find it?"),
};
