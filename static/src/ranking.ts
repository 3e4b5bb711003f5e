import type { ECharts } from "echarts/core";
import { byId, closest } from "./page/dom";
import { openPanel, watchPanel } from "./page/panel";
import { parseNumber } from "./page/words";
import { drawPareto } from "./ranking/pareto";

const form = byId<HTMLFormElement>("options");
const preset = byId<HTMLSelectElement>("preset");
const weights = [..."sod"].map((letter) => byId<HTMLInputElement>(`weight-${letter}`));
let chart: ECharts | undefined;
let drawn: string | undefined;
let pressed: string | undefined;

function showOptions(): void {
  const used = form.querySelector<HTMLElement>("[name=method]:checked")?.dataset.options?.split(" ") ?? [];
  for (const group of form.querySelectorAll<HTMLElement>("[data-option]")) {
    group.hidden = !used.includes(group.dataset.option ?? "");
  }
  const typed = weights.map((input) => parseNumber(input.value)).join(" ");
  preset.value = [...preset.options].some((option) => option.value === typed) ? typed : "";
}

function draw(): void {
  chart?.dispose();
  const element = document.getElementById("pareto");
  drawn = element?.dataset.bars;
  const url = element?.dataset.rowUrl;
  const open = (row: number) => url && openPanel(url.replace("/rows/0/", `/rows/${row}/`));
  chart = element ? drawPareto(element, JSON.parse(element.dataset.bars ?? "[]"), open) : undefined;
}

preset.addEventListener("input", (event) => {
  if (!preset.value) {
    event.stopPropagation();
    weights[0]?.select();
    return;
  }
  const values = preset.value.split(" ");
  for (const [index, input] of weights.entries()) input.value = values[index] ?? "";
});
form.addEventListener("input", showOptions);

document.addEventListener("click", (event) => {
  const button = closest<HTMLButtonElement>(event, "[data-set]");
  if (!button?.dataset.set) return;
  (form.elements.namedItem(button.dataset.set) as HTMLInputElement).value = button.value;
  pressed = `[data-set=${button.dataset.set}][value=${button.value}]`;
  form.requestSubmit();
});

document.addEventListener("htmx:afterSwap", (event) => {
  if (closest(event, "#panel")) return;
  draw();
  if (!form.elements.namedItem("revision")) sessionStorage.setItem(location.pathname, location.search);
  // The button that was pressed has been replaced with the results.
  if (pressed) document.querySelector<HTMLElement>(pressed)?.focus({ preventScroll: true });
  pressed = undefined;
});

// Coming back from the worksheet keeps the method and its options.
const remembered = sessionStorage.getItem(location.pathname);
if (remembered && !location.search) location.replace(remembered);

document.addEventListener("refreshed", () => document.getElementById("pareto")?.dataset.bars !== drawn && draw());
addEventListener("resize", draw);
watchPanel();
showOptions();
draw();
