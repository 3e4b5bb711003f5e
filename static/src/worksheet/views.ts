// "My ratings" and "Team values".
import { config } from "../rating/config";
import type { View } from "../rating/types";
import { store } from "./store";

const REMEMBERED = `view of ${location.pathname}`;
const radios = [...document.querySelectorAll<HTMLInputElement>("#view input")];

export function showView(view: View): void {
  store.view = view;
  sessionStorage.setItem(REMEMBERED, view);
  for (const radio of radios) radio.checked = radio.value === view;
  store.changed();
}

export function startViews(): void {
  if (radios.length === 0) return;
  for (const radio of radios) radio.addEventListener("change", () => showView(radio.value as View));
  const anyValue = store.rows.some((row) => row.severity ?? row.occurrence ?? row.detection);
  // An expert gives their own ratings before seeing their colleagues'.
  const anyRater = store.rows.some((row) => row.ratings.occurrence.count || row.effects[0]?.rating.count);
  const inRound = store.rows.some(
    (row) => row.ratings.occurrence.round ?? row.ratings.detection.round ?? row.effects[0]?.rating.round,
  );
  const usual = anyValue && !inRound && (config.canAgree || !anyRater) ? "team" : "mine";
  showView((sessionStorage.getItem(REMEMBERED) as View | null) ?? usual);
}
