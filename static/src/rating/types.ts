export type Factor = "severity" | "occurrence" | "detection";
export type View = "mine" | "team";

export interface Rating {
  /** Null from an anonymous round. */
  name: string | null;
  value: number;
  reason: string;
  asked: boolean;
  older: boolean;
  example: boolean;
}

export interface Cell {
  value: number | null;
  agreed: number | null;
  challenged: boolean;
  accepted: boolean;
  reason: string;
  aggregate: number | null;
  imported: number | null;
  count: number;
  low: number | null;
  high: number | null;
  deviation: number | null;
  /** The id of the round that is open on it. */
  round: number | null;
  mine: number | null;
  answered: boolean;
  my_reason?: string;
  raters?: Rating[];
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
  open_threads: number;
  actions: { description: string; status: string; urgency: "overdue" | "near" | null }[];
  predicted: { rpn: number | null } | null;
  verified: { rpn: number | null } | null;
  no_action: { lapsed: boolean } | null;
  position?: number;
}

export interface Config {
  page: string;
  api: string;
  canEdit: boolean;
  canAgree: boolean;
  qualitative: boolean;
  levels: Record<Factor, { label: string; description: string }[]>;
  aggregation: string;
  severityThreshold: number;
  // The worksheet's alone.
  systemApi: string;
  process: boolean;
  extraColumns: string[];
  // A session's alone.
  session: number;
  sessionApi: string;
}
