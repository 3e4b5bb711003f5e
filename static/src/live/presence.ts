// Who else has this analysis open, and where.
import { request } from "../page/api";
import { byId, h } from "../page/dom";
import { paced, pause, uniqueKey } from "../page/pacing";
import { feed, here } from "./feed";

interface Place {
  row: number | null;
  column: string | null;
  effect: number | null;
}

interface Present extends Place {
  user: number;
  name: string;
  window: string;
}

const REPEAT_EVERY = 20_000;
const MOST_SHOWN = 6;
const windowKey = uniqueKey();
let place: Partial<Place> = {};

export const others = Object.assign(new EventTarget(), { list: [] as Present[] });

const tell = paced(async () => {
  if (document.hidden) return;
  await request("PUT", `${here.api}presence/`, { window: windowKey, page: here.page, ...place }).catch(() => {});
  // However many move at once, the server hears of about ten moves a second.
  await pause(others.list.length * 100);
}, 200);

export function moveTo(next: Place): void {
  if (JSON.stringify(next) === JSON.stringify(place)) return;
  place = next;
  tell();
}

function leave(): void {
  request("DELETE", `${here.api}presence/?window=${windowKey}`, undefined, true).catch(() => {});
}

function initials(name: string): string {
  const words = name.replace(/@.*/, "").match(/[\p{L}\p{N}]+/gu) ?? ["?"];
  return [words[0], ...words.slice(1).slice(-1)].map((word) => [...word][0]?.toUpperCase()).join("");
}

function draw(): void {
  const names = [...new Map(others.list.map(({ user, name }) => [user, name])).values()];
  const avatar = (title: string, text: string) => h("li", { title, "aria-label": title }, text);
  const rest = names.slice(MOST_SHOWN);
  const list = byId("present");
  if (list.dataset.names === names.join()) return;
  list.dataset.names = names.join();
  list.replaceChildren(
    ...names.slice(0, MOST_SHOWN).map((name) => avatar(name, initials(name))),
    ...(rest.length ? [avatar(rest.join(", "), `+${rest.length}`)] : []),
  );
}

export function watchPresence(): void {
  feed.on<Present[]>("presence", (everyone) => {
    others.list = everyone.filter(({ user }) => user !== here.user);
    draw();
    others.dispatchEvent(new Event("change"));
  });
  feed.addEventListener("open", tell);
  setInterval(tell, REPEAT_EVERY);
  document.addEventListener("visibilitychange", () => document.hidden && leave());
  addEventListener("pagehide", leave);
}
