// The facilitator's controls in a live session.
import { type ComponentChild, h } from "preact";
import { ask, confirmed } from "../page/dialog";
import { h as element } from "../page/dom";
import { toast } from "../page/toast";
import { fill } from "../page/words";
import { config, FACTOR_NAMES, rowUrl } from "../rating/config";
import { answered, type Stage } from "./stage";
import { isSettled, straddles } from "./verdict";
import { attempt, button, icon, redraw, roundName, slotsOf } from "./view";

const options = { factor: "", anonymous: false, whole_scope: false };
const roundsApi = config.api.replace(/analyses\/\d+\/$/, "rounds/");

export const goTo = (row: number | null): Promise<boolean> => attempt("PUT", `${config.sessionApi}stage/`, { row });

function openRound(): Promise<boolean> {
  return attempt("POST", `${config.sessionApi}rounds/`, { ...options, factor: options.factor || null });
}

async function reveal(stage: Stage): Promise<void> {
  const { open_round, attendees, cells, round_cells } = stage;
  const late = attendees.filter(({ user, rates }) => rates && answered(stage, user).total < (round_cells ?? cells));
  const question = fill(gettext("Not everyone has finished: %(names)s."), {
    names: late.map(({ name }) => name).join(", "),
  });
  if (late.length === 0 || (await confirmed(gettext("Reveal anyway"), question))) {
    await attempt("POST", `${roundsApi}${open_round?.id}/reveal/`);
  }
}

async function cancel({ open_round }: Stage): Promise<void> {
  if (await confirmed(gettext("Discard the round"), gettext("Its blind ratings are deleted unseen."))) {
    await attempt("POST", `${roundsApi}${open_round?.id}/cancel/`);
  }
}

async function acceptAndGoOn({ row, next }: Stage): Promise<void> {
  if (row && (await attempt("POST", rowUrl(row, "settle/"), { take: "aggregate" })) && next) await goTo(next);
}

export async function closeSession(stage?: Stage): Promise<void> {
  if (stage?.open_round && !stage.open_round.deadline) {
    toast(fill(gettext("%(round)s is open. Reveal or discard it first."), { round: roundName(stage.open_round) }));
    return;
  }
  const notes = element("textarea", { class: "form-control", rows: 4 });
  const body = [
    element("p", {}, gettext("Attendance, decisions, changes and open points go into the minutes by themselves.")),
    element("label", { class: "form-label" }, gettext("Notes to add, if any"), notes),
  ];
  while (
    (await ask(gettext("Close the session?"), body, [
      { label: gettext("Close and write the minutes"), tone: "primary" },
    ])) !== null
  ) {
    if (await attempt("POST", `${config.sessionApi}close/`, notes.value.trim() ? { notes: notes.value } : {})) return;
  }
}

function choices(stage: Stage): ComponentChild {
  const check = (name: "anonymous" | "whole_scope", label: string) => {
    const onChange = () => [Object.assign(options, { [name]: !options[name] }), redraw()];
    return h(
      "label",
      { class: "form-check" },
      h("input", { class: "form-check-input", type: "checkbox", checked: options[name], onChange }),
      label,
    );
  };
  const onChange = (event: Event) => Object.assign(options, { factor: (event.target as HTMLSelectElement).value });
  const factors = Object.entries({ "": gettext("All three factors"), ...FACTOR_NAMES });
  return [
    h(
      "select",
      { class: "form-select", "aria-label": gettext("Factors"), value: options.factor, onChange },
      factors.map(([value, name]) => h("option", { value }, name)),
    ),
    check("anonymous", gettext("Anonymous")),
    stage.count > 1 && check("whole_scope", fill(gettext("All %(count)s rows"), { count: stage.count })),
  ];
}

function mainActions(stage: Stage): ComponentChild {
  if (stage.open_round) {
    return [
      button(
        "btn-primary",
        () => reveal(stage),
        icon("eye"),
        stage.round_cells ? gettext("Reveal all its rows") : gettext("Reveal"),
      ),
      button("btn-ghost-secondary", () => cancel(stage), gettext("Discard the round")),
    ];
  }
  if (!stage.row || config.qualitative) return null;
  const open = stage.revealed_round ? slotsOf(stage.row).filter(({ cell }) => cell.count && !isSettled(cell)) : [];
  const acceptable = open.length > 0 && !open.some(straddles);
  return [
    acceptable &&
      button(
        "btn-primary",
        () => acceptAndGoOn(stage),
        icon("check"),
        stage.next ? gettext("Accept and go on") : gettext("Accept all"),
      ),
    button(
      stage.revealed_round ? "" : "btn-primary",
      openRound,
      icon("eye-off"),
      stage.revealed_round ? gettext("Another round") : gettext("Open a blind round"),
    ),
    choices(stage),
  ];
}

export function controls(stage: Stage): ComponentChild {
  const step = (row: number | null, label: string, drawing: ComponentChild) =>
    h(
      "button",
      {
        type: "button",
        class: "btn btn-icon",
        disabled: row === null,
        title: label,
        "aria-label": label,
        onClick: () => goTo(row),
      },
      drawing,
    );
  return h(
    "div",
    { class: "controls", role: "toolbar", "aria-label": gettext("Lead the session") },
    step(stage.previous, gettext("Previous row"), icon("chevron-left")),
    step(stage.next, gettext("Next row"), icon("chevron-right")),
    mainActions(stage),
  );
}
