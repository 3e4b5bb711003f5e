// The system's own components and functions, offered while one is typed.
import { call, everyPage } from "../page/api";
import { fill, folded } from "../page/words";
import type { Spot } from "./columns";
import { config, rowUrl } from "./config";
import { send } from "./outbox";
import { spotsUnder } from "./saving";
import { toast } from "./toast";

export interface Suggestion {
  label: string;
  detail?: string;
  /** Without this, the label is saved as if it had been typed. */
  run?: () => void;
}

interface Part {
  id: number;
  archived: boolean;
  name?: string;
  parent?: number | null;
  text?: string;
  component?: number | null;
}

const MOST = 8;

function patch(url: string, body: object): void {
  send(() => call("PATCH", url, body), true).catch((error: Error) => toast(error.message));
}

/** Resolves with a function from the typed text to its suggestions. */
export async function suggester(spot: Spot): Promise<(typed: string) => Suggestion[]> {
  const { row, column } = spot;
  if (column.id !== "component" && column.id !== "function") return () => [];
  const isComponent = column.id === "component";
  const url = `${config.systemApi}${column.id}s/`;
  const parts = await everyPage<Part>(url).catch((): Part[] => []);
  const names = new Map(parts.map((part) => [part.id, part.name ?? part.text ?? ""]));
  const all = parts
    .filter((part) => !part.archived && (isComponent || part.component === row.component_id))
    .map((part): Suggestion => {
      const label = names.get(part.id) ?? "";
      if (!part.parent) return { label };
      // By id, since components in different places may share a name.
      const run = () => {
        for (const each of spotsUnder(spot)) patch(rowUrl(each.row), { component_id: part.id });
      };
      return { label, detail: names.get(part.parent), run };
    });
  const currentId = isComponent ? row.component_id : row.function_id;
  const current = names.get(currentId ?? 0);

  return (typed) => {
    const found = all.filter(({ label }) => typed === current || folded(label).includes(folded(typed))).slice(0, MOST);
    if (current && typed && !all.some(({ label }) => label === typed)) {
      found.push({
        label: fill(gettext("Rename “%(name)s” to this, everywhere"), { name: current }),
        run: () => patch(`${url}${currentId}/`, { [isComponent ? "name" : "text"]: typed }),
      });
    }
    return found;
  };
}
