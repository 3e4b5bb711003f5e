// Offered while a cell is typed: the system's components and functions, and the wording that the team already uses.
import { call, everyPage } from "../page/api";
import { paced } from "../page/pacing";
import { toast } from "../page/toast";
import { fill, folded } from "../page/words";
import { config, rowUrl } from "../rating/config";
import type { TextField } from "../rating/types";
import type { Spot } from "./columns";
import { spotsUnder } from "./saving";
import { store } from "./store";
import { act } from "./undo";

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
  act("PATCH", url, body, true).catch((error: Error) => toast(error.message));
}

type Suggest = (typed: string) => Suggestion[];

const WORDED = ["failure_mode", "effect", "cause", "prevention_control", "detection_control"];

/** This worksheet's own words at once, whatever their accents; those of the team's others as the server finds them. */
function wording(spot: Spot, more: () => void): Suggest {
  const { id } = spot.column;
  const before = store.text(spot);
  let own: [string, string][] | undefined;
  let [latest, asked, theirs] = ["", "", [] as string[]];
  const fetchTheirs = paced(async () => {
    asked = latest;
    const url = `${config.api}suggestions/?field=${id}&typed=${encodeURIComponent(asked.slice(0, 200))}`;
    const found = await call<{ results: { text: string }[] }>("GET", url).catch(() => undefined);
    theirs = found?.results.map(({ text }) => text) ?? [];
    more();
  }, 400);

  return (typed) => {
    if (typed.length < 2 || typed === before) return [];
    latest = typed;
    if (asked !== typed) fetchTheirs();
    if (!own) {
      const uses = new Map<string, number>();
      for (const row of store.rows) {
        for (const text of id === "effect" ? row.effects.map((effect) => effect.text) : [row[id as TextField]]) {
          if (text) uses.set(text, (uses.get(text) ?? 0) + 1);
        }
      }
      own = [...uses].sort((a, b) => b[1] - a[1]).map(([text]) => [text, folded(text)]);
    }
    const [start, words] = [folded(typed), folded(typed).split(/\s+/)];
    const all = new Map([...own, ...theirs.map((text): [string, string] => [text, folded(text)])]);
    const found = [...all].filter(([text, plain]) => text !== typed && words.every((word) => plain.includes(word)));
    found.sort((a, b) => Number(b[1].startsWith(start)) - Number(a[1].startsWith(start)));
    return found.slice(0, MOST).map(([label]) => ({ label }));
  };
}

/** A function from the typed text to its suggestions. `more` is called when it has learnt of further ones. */
export function suggester(spot: Spot, more: () => void): Suggest | undefined {
  if (WORDED.includes(spot.column.id)) return wording(spot, more);
  if (spot.column.id !== "component" && spot.column.id !== "function") return undefined;
  let suggest: Suggest | undefined;
  void systemParts(spot).then((loaded) => {
    suggest = loaded;
    more();
  });
  return (typed) => suggest?.(typed) ?? [];
}

async function systemParts(spot: Spot): Promise<Suggest> {
  const { row, column } = spot;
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
