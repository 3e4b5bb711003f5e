const numbers = new Intl.NumberFormat(document.documentElement.lang, { maximumFractionDigits: 2, useGrouping: false });

export function showNumber(value: number | null | undefined): string {
  return value == null ? "" : numbers.format(value);
}

export function inLanguage(number: string): string {
  return number.replace(".", numbers.format(0.5).charAt(1));
}

/** Takes a decimal comma as well as a point. Anything else is NaN. */
export function parseNumber(text: string): number {
  return /^\d+([.,]\d+)?$/.test(text.trim()) ? Number(text.replace(",", ".")) : Number.NaN;
}

export function fill(format: string, values: Record<string, string | number>): string {
  return interpolate(format, values, true);
}

/** For comparing: without case or accents. */
export function folded(text: string): string {
  return text.normalize("NFD").replace(/\p{M}/gu, "").toLowerCase();
}
