// What can be done to rows. The menus, the keys and the list of keys all come from here.
import { call } from "../page/api";
import { ask } from "../page/dialog";
import { h } from "../page/dom";
import { openPanel } from "../page/panel";
import { toast } from "../page/toast";
import { config, rowUrl } from "../rating/config";
import type { Row } from "../rating/types";
import { columnNamed, type Extent, type Spot } from "./columns";
import { cursor } from "./cursor";
import { openFind } from "./find";
import { listing } from "./listing";
import { fillDown, range } from "./selection";
import { store } from "./store";
import { act, offerUndo, redo, undo } from "./undo";

export interface Command {
  label: string;
  /** As "Ctrl+D"; on a Mac, Cmd does for Ctrl. */
  keys?: string;
  run: () => unknown;
}

interface Consequences {
  removed: string[];
  note: string;
}

const post = (url: string, body: object = {}) => act<Row>("POST", url, body);
const onMode = ({ column }: Spot) => ["component", "function", "mode"].includes(column.extent);

async function add(extent: Extent, spot: Spot | null): Promise<void> {
  if (spot && extent === "effect") {
    const row = await post(rowUrl(spot.row, "effects/"));
    cursor.goToRow(row.id, columnNamed("effect"), row.effects.length - 1);
    return;
  }
  const last = spot && listing.rows[listing.span(cursor.index, extent)[1]];
  const row = await post(`${config.api}rows/`, { starts: extent, after: last?.id });
  cursor.goToRow(row.id, columnNamed(extent === "mode" ? "failure_mode" : extent));
}

async function duplicate(spot: Spot): Promise<void> {
  cursor.goToRow((await post(rowUrl(spot.row, "duplicate/"), { whole_mode: onMode(spot) })).id);
}

/** At the edge of its failure mode, a row takes the whole mode along, unless it is moved `into` the next. */
async function move(spot: Spot, step: 1 | -1, into = false): Promise<void> {
  if (!listing.natural) return toast(gettext("Clear the sort and the filter before moving rows."));
  const [first, last] = listing.span(cursor.index, "mode");
  const whole = !into && (onMode(spot) || cursor.index === (step > 0 ? last : first));
  const beside = listing.rows[(whole || into ? (step > 0 ? last : first) : cursor.index) + step];
  if (!beside) return;
  await post(rowUrl(spot.row, "move/"), { [step > 0 !== into ? "after" : "before"]: beside.id, whole_mode: whole });
  cursor.reveal();
}

async function confirmDeletion(title: string, url: string): Promise<void> {
  const { removed, note } = await call<Consequences>("DELETE", `${url}${url.includes("?") ? "&" : "?"}dry_run=true`);
  const list = h("ul", {}, ...removed.map((phrase) => h("li", {}, phrase)));
  const body = [h("p", { class: "mb-1" }, gettext("This deletes:")), list, h("p", {}, note)];
  if ((await ask(title, body, [{ label: gettext("Delete"), tone: "danger" }])) === null) return;
  await act("DELETE", url);
  offerUndo(gettext("Deleted."));
}

function remove(spot: Spot, whole: boolean): Promise<void> {
  const title = whole ? gettext("Delete this failure mode?") : gettext("Delete this row?");
  return confirmDeletion(title, rowUrl(spot.row, `?whole_mode=${whole}`));
}

function removeEffect({ row, effect }: Spot): Promise<void> {
  return confirmDeletion(gettext("Delete this effect?"), rowUrl(row, `effects/${effect.id}/`));
}

async function comment(spot: Spot): Promise<void> {
  await openDetails(spot);
  document.getElementById("new-comment")?.focus();
}

/** Opens a form that starts with the selected rows. */
function plan(page: string): void {
  const { top = 0, bottom = 0 } = range() ?? {};
  const numbers = listing.rows.slice(top, bottom + 1).map((row) => store.position(row));
  const spelt = listing.natural && numbers.length > 1 ? `${numbers[0]}-${numbers.at(-1)}` : numbers.join(",");
  location.assign(`${config.page}${page}/new/?scope=numbers&numbers=${spelt}`);
}

export function editCommands(): Command[] {
  if (!config.canEdit) return [{ label: gettext("Find"), keys: "Ctrl+H", run: () => store.whenWhole(openFind) }];
  return [
    { label: gettext("Undo"), keys: "Ctrl+Z", run: undo },
    { label: gettext("Redo"), keys: "Ctrl+Y", run: redo },
    { label: gettext("Fill down"), keys: "Ctrl+D", run: fillDown },
    { label: gettext("Find and replace"), keys: "Ctrl+H", run: () => store.whenWhole(openFind) },
  ];
}

export function openDetails(spot: Spot): Promise<void> {
  return openPanel(`${config.page}rows/${spot.row.id}/`);
}

export function addCommands(): Command[] {
  const spot = cursor.spot;
  const labels: [Extent, string][] = [
    ["cause", gettext("Cause of this failure mode")],
    ["effect", gettext("Effect of this failure mode")],
    ["mode", gettext("Failure mode of this function")],
    ["function", config.process ? gettext("Function of this step") : gettext("Function of this component")],
    ["component", config.process ? gettext("Process step") : gettext("Component")],
  ];
  return (config.canEdit ? labels.slice(spot ? 0 : -1) : []).map(([extent, label]) => ({
    label,
    keys: extent === (spot?.column.extent ?? "component") ? "Ctrl+Enter" : undefined,
    run: () => add(extent, spot),
  }));
}

export function rowCommands(): Command[] {
  const spot = cursor.spot;
  if (!spot) return [];
  const reading: Command[] = [
    { label: gettext("Details and history"), keys: "Shift+Enter", run: () => openDetails(spot) },
    { label: gettext("Comments"), keys: "Alt+M", run: () => comment(spot) },
    { label: gettext("Sort by this column"), keys: "Alt+S", run: () => listing.cycleSort(spot.column) },
  ];
  if (!config.canEdit) return reading;
  const whole = onMode(spot);
  const oneOfSeveral = spot.column.extent === "effect" && spot.row.effects.length > 1;
  return [
    ...reading,
    {
      label: whole ? gettext("Duplicate failure mode") : gettext("Duplicate row"),
      keys: "Ctrl+Shift+D",
      run: () => duplicate(spot),
    },
    { label: gettext("Move up"), keys: "Alt+↑", run: () => move(spot, -1) },
    { label: gettext("Move down"), keys: "Alt+↓", run: () => move(spot, 1) },
    ...(spot.column.extent === "cause"
      ? [
          { label: gettext("Move into the failure mode above"), run: () => move(spot, -1, true) },
          { label: gettext("Move into the failure mode below"), run: () => move(spot, 1, true) },
        ]
      : []),
    {
      label: gettext("Component and effects…"),
      run: () => location.assign(`${config.page}rows/${spot.row.id}/structure/`),
    },
    ...(config.canAgree
      ? [{ label: gettext("Schedule a session on the selection…"), run: () => plan("sessions") }]
      : []),
    ...(config.canAgree && !config.qualitative
      ? [{ label: gettext("Open a round on the selection…"), run: () => plan("rounds") }]
      : []),
    ...(oneOfSeveral ? [{ label: gettext("Delete effect…"), keys: "Ctrl+Delete", run: () => removeEffect(spot) }] : []),
    {
      label: whole ? gettext("Delete failure mode…") : gettext("Delete row…"),
      keys: oneOfSeveral ? undefined : "Ctrl+Delete",
      run: () => remove(spot, whole),
    },
  ];
}

/** While a command runs, keys must wait for the row that they are meant for. */
export const running = Object.assign(new EventTarget(), { count: 0 });

export async function perform(command: Command): Promise<void> {
  running.count++;
  try {
    await command.run();
  } catch (error) {
    toast((error as Error).message);
  } finally {
    running.count--;
    running.dispatchEvent(new Event("end"));
  }
}
