export type Factor = "severity" | "occurrence" | "detection";
export type View = "mine" | "team";

export interface Cell {
  value: number | null;
  agreed: number | null;
  challenged: boolean;
  reason: string;
  aggregate: number | null;
  imported: number | null;
  count: number;
  low: number | null;
  high: number | null;
  deviation: number | null;
  mine: number | null;
  raters?: { name: string; weight: number; value: number; example: boolean }[];
}

export interface Effect {
  id: number;
  text: string | null;
  level: "local" | "next" | "end" | null;
  component: string | null;
  rating: Cell;
}

export type TextField =
  | "component"
  | "function"
  | "failure_mode"
  | "effect"
  | "cause"
  | "prevention_control"
  | "detection_control"
  | "special_class"
  | "remarks";

export interface Row extends Record<TextField, string | null>, Record<Factor | "rpn", number | null> {
  id: number;
  mode_id: number;
  component_id: number | null;
  function_id: number | null;
  order: [number, number];
  effects: Effect[];
  cause_component: string | null;
  extra: Record<string, string>;
  ratings: Record<"occurrence" | "detection", Cell>;
  need: "action" | "decision" | null;
  disputed: boolean;
}

export interface Config {
  page: string;
  api: string;
  systemApi: string;
  canEdit: boolean;
  canAgree: boolean;
  process: boolean;
  qualitative: boolean;
  levels: Record<Factor, { label: string; description: string }[]>;
  aggregation: string;
  extraColumns: string[];
}
