// Keeps the presets, the sliders and the boxes of the weights in step. The form then asks for the ranking.
import { byId } from "../page/dom";
import { inLanguage, parseNumber } from "../page/words";

const PAIRS = "pairs";

function shares(weights: number[]): string {
  const total = weights.reduce((sum, weight) => sum + weight);
  return weights.map((weight) => (weight / total).toFixed(5)).join(" ");
}

export function watchWeights(): void {
  const preset = byId<HTMLSelectElement>("preset");
  const [boxes = [], sliders = []] = ["weight", "slider"].map((kind) =>
    [..."sod"].map((letter) => byId<HTMLInputElement>(`${kind}-${letter}`)),
  );

  function show(): void {
    const typed = boxes.map((box) => parseNumber(box.value));
    for (const [index, slider] of sliders.entries()) {
      if (slider === document.activeElement) continue;
      slider.max = String(Math.max(1, ...typed.filter(Number.isFinite)));
      slider.value = String(typed[index] || 0);
    }
    for (const [id, shown] of Object.entries({
      "by-number": preset.value !== PAIRS,
      "by-pairs": preset.value === PAIRS,
    })) {
      Object.assign(byId(id), { hidden: !shown, disabled: !shown });
    }
    const same = [...preset.options].find(({ value }) => shares(value.split(" ").map(Number)) === shares(typed));
    if (preset.value !== PAIRS) preset.value = same?.value === PAIRS ? "" : (same?.value ?? "");
  }

  preset.addEventListener("input", () => {
    const values = preset.value.split(" ");
    for (const [index, box] of values.length === boxes.length ? boxes.entries() : [])
      box.value = inLanguage(values[index] ?? "");
    const own = !preset.value;
    show();
    if (own) {
      preset.value = "";
      boxes[0]?.select();
    }
  });
  for (const [index, box] of boxes.entries()) {
    box.addEventListener("input", show);
    sliders[index]?.addEventListener("input", ({ target }) => {
      box.value = inLanguage((target as HTMLInputElement).value);
      show();
    });
  }
  show();
  // The page was drawn for it, so it is no choice that the form has yet to act on.
  for (const option of preset.selectedOptions) option.defaultSelected = true;
}
