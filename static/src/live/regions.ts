// Parts of a page that the server draws again when something happens.
// `data-live` is a pattern of the actions that matter, `data-mode` narrows that to one failure mode's changes,
// and `data-src` is the page to take the part from, if not this one.
import { Idiomorph } from "idiomorph";
import { paced } from "../page/pacing";
import { showLocalTimes } from "../page/times";
import { feed, type Progress } from "./feed";

const stale = new Set<HTMLElement>();
const sourceOf = (region: HTMLElement) => region.dataset.src ?? location.pathname + location.search;

function morph(region: HTMLElement, fresh: HTMLElement): void {
  showLocalTimes(fresh);
  const callbacks = {
    // What is half typed, or has been unfolded, stays so.
    beforeAttributeUpdated: (name: string, element: Element) =>
      name !== "open" && !(name === "value" && element.matches("textarea, input[type=text]") && isEdited(element)),
    // So does a field that has yet to be saved.
    beforeNodeMorphed: (old: Node) => !(old instanceof HTMLElement && "unsaved" in old.dataset),
  };
  Idiomorph.morph(region, fresh, { callbacks });
  region.dispatchEvent(new Event("refreshed", { bubbles: true }));
}

function isEdited(element: Element): boolean {
  const { value, defaultValue } = element as HTMLTextAreaElement;
  return value !== defaultValue;
}

let asked = 0;
const shown = new WeakMap<HTMLElement, number>();

/** Without waiting its turn, for what the user has just done. */
export async function refreshNow(regions: HTMLElement[]): Promise<void> {
  for (const source of new Set(regions.map(sourceOf))) {
    const turn = ++asked;
    const response = await fetch(source).catch(() => undefined);
    const page = new DOMParser().parseFromString((await response?.text().catch(() => "")) ?? "", "text/html");
    for (const region of regions.filter((each) => each.isConnected && sourceOf(each) === source)) {
      // A slow answer must not undo a later one.
      if (turn < (shown.get(region) ?? 0)) continue;
      shown.set(region, turn);
      const fresh = page.getElementById(region.id);
      if (fresh) morph(region, fresh);
      // The page has become another, as a session does when it starts.
      else if (response && response.status < 500 && "reloads" in region.dataset) location.reload();
      else if (!response) stale.add(region);
    }
  }
}

const refreshStale = paced(() => {
  const regions = [...stale].filter((region) => region.isConnected);
  stale.clear();
  return refreshNow(regions);
}, 700);

/** A page's own script may take the answer over, by preventing the event's default. */
export function answered(element: HTMLElement, answer: unknown): void {
  const event = new CustomEvent("answered", { bubbles: true, cancelable: true, detail: answer });
  if (!element.dispatchEvent(event)) return;
  refresh([...document.querySelectorAll<HTMLElement>("[data-live]")].filter((region) => region.contains(element)));
}

export function refresh(regions: Iterable<HTMLElement>): void {
  for (const region of regions) stale.add(region);
  if (stale.size) refreshStale();
}

export function watchRegions(): void {
  if (!document.querySelector("[data-live]")) return;
  feed.on<Progress>("version", ({ actions, modes }) => {
    const concerned = [...document.querySelectorAll<HTMLElement>("[data-live]")].filter((region) => {
      const { live = "", mode } = region.dataset;
      const inMode = !mode || !modes || modes.includes(Number(mode));
      return inMode && !region.closest("[hidden]") && actions.some((action) => new RegExp(live).test(action));
    });
    refresh(concerned);
  });
  feed.addEventListener("open", () => refresh([]));
}
