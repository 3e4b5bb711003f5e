import { config, FACTOR_NAMES } from "../rating/config";
import type { Cell, Effect, Factor, Row, TextField } from "../rating/types";

/** What a cell belongs to. All but a cause's cells are shared by neighbouring rows. */
export type Extent = "component" | "function" | "mode" | "effect" | "cause";

interface Common {
  id: string;
  label: string;
  title?: string;
  /** In pixels for narrow columns; the others share what is left in proportion. */
  width: number;
  extent: Extent;
  /** The factor whose criteria are shown while the cursor is in this column. */
  factor: Factor;
  onPhone?: boolean;
}

type TextColumn = Common & { kind: "text"; field: TextField | "extra" };
export type Column = TextColumn | (Common & { kind: "rating" | "position" | "rpn" | "actions" });

/** One cell of the grid. */
export interface Spot {
  row: Row;
  column: Column;
  effect: Effect;
}

export const editable = (column: Column): boolean => column.kind === "text" || column.kind === "rating";

function text(field: TextField, label: string, width: number, extent: Extent, factor: Factor, onPhone = false): Column {
  return { kind: "text", id: field, field, label, width, extent, factor, onPhone };
}

function rating(factor: Factor, label: string): Column {
  const extent = factor === "severity" ? "effect" : "cause";
  return { kind: "rating", id: factor, label, title: FACTOR_NAMES[factor], width: 56, extent, factor, onPhone: true };
}

const ALL: Column[] = [
  {
    kind: "position",
    id: "position",
    label: "#",
    title: gettext("Row"),
    width: 42,
    extent: "cause",
    factor: "severity",
  },
  text("component", config.process ? gettext("Process step") : gettext("Component"), 100, "component", "severity"),
  text("function", gettext("Function"), 105, "function", "severity"),
  text("failure_mode", gettext("Failure mode"), 115, "mode", "severity", true),
  text("effect", gettext("Effects"), 125, "effect", "severity", true),
  rating("severity", gettext("S")),
  { ...text("special_class", gettext("Class"), 62, "cause", "severity"), title: gettext("Special characteristic") },
  text("cause", gettext("Cause"), 125, "cause", "occurrence", true),
  text("prevention_control", gettext("Prevention controls"), 95, "cause", "occurrence"),
  rating("occurrence", gettext("O")),
  text("detection_control", gettext("Detection controls"), 95, "cause", "detection"),
  rating("detection", gettext("D")),
  { kind: "rpn", id: "rpn", label: gettext("RPN"), width: 78, extent: "cause", factor: "detection" },
  ...config.extraColumns.map((label, index): Column => {
    return {
      kind: "text",
      id: `extra-${index}`,
      field: "extra",
      label,
      width: 100,
      extent: "cause",
      factor: "detection",
    };
  }),
  text("remarks", gettext("Remarks"), 85, "cause", "detection"),
  // Last, so that a paste from a spreadsheet need not step over it.
  { kind: "actions", id: "actions", label: gettext("Actions"), width: 120, extent: "cause", factor: "detection" },
];

export const onPhone = matchMedia("(max-width: 640px)").matches;

export const COLUMNS = ALL.filter((column) => {
  if (config.qualitative && (column.kind === "rating" || column.kind === "rpn")) return false;
  return column.onPhone || !onPhone;
});

export function columnNamed(id: string): Column {
  return COLUMNS.find((column) => column.id === id) ?? (COLUMNS.find((column) => column.kind === "text") as Column);
}

/** Neighbouring rows with the same key share one cell. Blank components and functions stay apart. */
export function groupKey(row: Row, extent: Extent): string {
  if (extent === "cause") return `r${row.id}`;
  if (extent === "effect") return `e${row.effects.map((effect) => effect.id)}`;
  if (extent === "component" && row.component_id) return `c${row.component_id}`;
  if (extent === "function" && row.function_id) return `f${row.function_id}`;
  return `m${row.mode_id}`;
}

/** Names the stored fact behind a cell, whichever row shows it. */
export function factKey({ row, column, effect }: Spot): string {
  const owner = column.extent === "cause" ? row.id : column.extent === "effect" ? effect.id : row.mode_id;
  return `${column.id}:${owner}`;
}

export function storedText(row: Row, column: TextColumn, effect?: Effect): string {
  if (column.field === "extra") return Object.hasOwn(row.extra, column.label) ? (row.extra[column.label] ?? "") : "";
  return (column.field === "effect" && effect ? effect.text : row[column.field]) ?? "";
}

export function storedRating({ row, column, effect }: Spot): Cell {
  return column.factor === "severity" ? effect.rating : row.ratings[column.factor];
}
