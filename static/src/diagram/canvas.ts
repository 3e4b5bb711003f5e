// Finding one's way in a drawing: zoom, dragging, arrow keys, and a cut set lit up.
import { byId, closest } from "../page/dom";

const canvas = () => byId("canvas");
const marks = () => [...canvas().querySelectorAll<SVGElement>("[data-part]")];
let zoom = 1;
let lit = "";

export function reveal(mark: Element | undefined, centred = false): void {
  if (!mark) return;
  const [inner, outer] = [mark.getBoundingClientRect(), canvas().getBoundingClientRect()];
  const across = centred || inner.left < outer.left || inner.right > outer.right - 16;
  const down = inner.top < outer.top || inner.bottom > outer.bottom - 16;
  canvas().scrollBy(
    across ? (inner.left + inner.right - outer.left - outer.right) / 2 : 0,
    down ? (inner.top + inner.bottom - outer.top - outer.bottom) / 2 : 0,
  );
}

/** The nearest part that way. In a tree, up is the gate above, and down prefers the gate's own inputs. */
export function moveFrom(start: SVGElement | undefined, key: string): SVGElement | undefined {
  if (!start) return marks()[0];
  const [x, y] = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1] }[key] ?? [0, 1];
  const from = start.getBoundingClientRect();
  const costs = marks().map((mark): [number, SVGElement] => {
    const to = mark.getBoundingClientRect();
    const [across, down] = [(to.left + to.right - from.left - from.right) / 2, to.top - from.top];
    const [ahead, aside] = x ? [across * x, Math.abs(down)] : [down * (y ?? 0), Math.abs(across)];
    const { part, under } = mark.dataset;
    const kin =
      under === start.dataset.part || part === start.dataset.under || (under && under === start.dataset.under);
    return [ahead > 12 * zoom ? (ahead + 3 * aside) * (y && kin ? 1e-3 : 1) : Infinity, mark];
  });
  return costs.filter(([cost]) => cost < Infinity).sort((a, b) => a[0] - b[0])[0]?.[1];
}

export function lightUp(): void {
  const buttons = [...document.querySelectorAll<HTMLElement>("[data-lights]")];
  if (!buttons.some((each) => each.dataset.lights === lit)) lit = "";
  for (const each of buttons) each.ariaPressed = String(each.dataset.lights === lit && !!lit);
  const names = new Set(lit.split(","));
  // A collapsed gate stands for what it hides.
  const isLit = ({ part = "", collapsed = "" }: DOMStringMap) =>
    !!lit && [part, ...collapsed.split(",")].some((name) => names.has(name));
  for (const mark of marks()) mark.classList.toggle("lit", isLit(mark.dataset));
}

function zoomTo(wanted: number): void {
  const { scrollLeft, scrollTop, clientWidth, clientHeight } = canvas();
  const next = Math.min(3, Math.max(0.02, wanted));
  // On the body, which is not drawn again.
  document.body.style.setProperty("--zoom", String(next));
  canvas().scrollTo(
    ((scrollLeft + clientWidth / 2) * next) / zoom - clientWidth / 2,
    scrollTop && ((scrollTop + clientHeight / 2) * next) / zoom - clientHeight / 2,
  );
  zoom = next;
}

function fitting(): number {
  const { width = 1, height = 1 } = canvas().querySelector("svg")?.viewBox.baseVal ?? {};
  return Math.min(1, (canvas().offsetWidth - 20) / width, (canvas().offsetHeight - 20) / height);
}

export function watchCanvas(editor: HTMLElement): void {
  editor.addEventListener("click", (event) => {
    const step = closest(event, "[data-zoom]")?.dataset.zoom;
    if (step) zoomTo(step === "fit" ? fitting() : zoom * Number(step));
    const set = closest(event, "[data-lights]")?.dataset.lights;
    if (set === undefined) return;
    lit = lit === set ? "" : set;
    lightUp();
    reveal(canvas().querySelector(".lit") ?? undefined);
    if (lit) canvas().scrollIntoView({ block: "nearest" });
  });
  const pinch = (event: WheelEvent) => {
    if (!event.ctrlKey || !closest(event, "#canvas")) return;
    event.preventDefault();
    zoomTo(zoom * (event.deltaY < 0 ? 1.1 : 1 / 1.1));
  };
  editor.addEventListener("wheel", pinch, { passive: false });
  editor.addEventListener("mousemove", (event) => {
    if (event.buttons === 1 && closest(event, "#canvas svg")) canvas().scrollBy(-event.movementX, -event.movementY);
  });
  // Any smaller, and its words could not be read.
  zoomTo(Math.max(0.8, fitting()));
}
