import { html } from "./dom.js";

const byText = new Intl.Collator(undefined, { numeric: true }).compare;

/** @type {Record<string, number>} */
const units = { kB: 1e3, MB: 1e6, GB: 1e9, min: 60, h: 3600 };

/**
 * The number that a cell begins with, in its base unit; NaN for words.
 * @param {string} text
 */
function numberIn(text) {
  return parseFloat(text.replaceAll(",", "")) * (units[text.split(" ")[1]] ?? 1);
}

/**
 * Numbers come before words, whichever the direction.
 * @param {string} a
 * @param {string} b
 * @param {number} direction
 */
function compareCells(a, b, direction) {
  const [first, second] = [numberIn(a), numberIn(b)];
  if (Number.isNaN(first) !== Number.isNaN(second)) {
    return Number.isNaN(first) ? 1 : -1;
  }
  return direction * (first - second || byText(a, b));
}

/** @param {HTMLTableElement} table */
export function makeSortable(table) {
  const headings = [...table.querySelectorAll("th")];
  const body = table.tBodies[0];
  headings.forEach((heading, column) => {
    heading.replaceChildren(html("button", heading.textContent ?? ""));
    heading.addEventListener("click", () => {
      const direction = heading.ariaSort === "ascending" ? -1 : 1;
      headings.forEach((other) => (other.ariaSort = null));
      heading.ariaSort = direction > 0 ? "ascending" : "descending";

      const rows = [...body.rows].map((row) => ({ row, text: row.cells[column].textContent ?? "" }));
      rows.sort((a, b) => compareCells(a.text, b.text, direction));
      body.append(...rows.map(({ row }) => row));
    });
  });
}

/**
 * @param {string[]} header
 * @param {string[][]} rows
 */
export function tableOf(header, rows) {
  const head = html("thead", html("tr", ...header.map((cell) => html("th", cell))));
  const body = html("tbody", ...rows.map((row) => html("tr", ...row.map((cell) => html("td", cell)))));
  const table = html("table", head, body);
  makeSortable(table);

  const box = html("div", table);
  box.className = "rows";
  return box;
}
