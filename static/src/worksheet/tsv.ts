// Cells on the clipboard, as spreadsheets write and read them.
import { h } from "../page/dom";

const QUOTED = /"((?:[^"]|"")*)"(?=[\t\n]|$)/y;
const PLAIN = /[^\t\n]*/y;
/** A spreadsheet would run these, so they travel behind an apostrophe. */
const FORMULA = /^[=+\-@']/;

/** A field is quoted only if its quotes close it. `"5" pipe` is plain text, as Excel copies it. */
export function readCells(clipboard: string): string[][] {
  const text = clipboard.replace(/\r\n?/g, "\n").replace(/\n$/, "");
  const lines: string[][] = [[]];
  for (let at = 0; at <= text.length; at++) {
    QUOTED.lastIndex = PLAIN.lastIndex = at;
    const inside = QUOTED.exec(text)?.[1];
    const quoted = inside !== undefined && /[\t\n"]/.test(inside);
    const field = quoted ? inside.replaceAll('""', '"') : (PLAIN.exec(text)?.[0] ?? "");
    lines.at(-1)?.push(field.startsWith("'") && FORMULA.test(field.slice(1)) ? field.slice(1) : field);
    at = (quoted ? QUOTED : PLAIN).lastIndex;
    if (text[at] === "\n") lines.push([]);
  }
  return lines;
}

export type Value = string | { number: string };

export function asText(lines: Value[][]): string {
  const field = (value: Value) => {
    if (typeof value !== "string") return value.number;
    const text = FORMULA.test(value) ? `'${value}` : value;
    return /[\t\n]|^"/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
  };
  return lines.map((line) => line.map(field).join("\t")).join("\n");
}

/** Excel prefers this, and is told by it to keep text as text, and a line break inside its cell. */
export function asHtml(lines: Value[][]): string {
  const escaped = (text: string) =>
    h("td", {}, text).innerHTML.replaceAll("\n", '<br style="mso-data-placement:same-cell">');
  const cell = (value: Value) =>
    typeof value === "string"
      ? `<td style='mso-number-format:"\\@"' sdnum="1033;0;@">${escaped(value)}</td>`
      : `<td>${value.number}</td>`;
  return `<meta charset="utf-8"><table>${lines.map((line) => `<tr>${line.map(cell).join("")}</tr>`).join("")}</table>`;
}
