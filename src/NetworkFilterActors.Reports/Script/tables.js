import { html, note } from "./dom.js";

const byText = new Intl.Collator(undefined, { numeric: true }).compare;

/** @type {Record<string, number>} */
const prefixes = { n: 1e-9, u: 1e-6, µ: 1e-6, m: 1e-3, k: 1e3, M: 1e6, G: 1e9, Ki: 2 ** 10, Mi: 2 ** 20, Gi: 2 ** 30 };

/** @type {Record<string, number>} */
const longTimes = { min: 60, h: 3600, d: 86400 };

/**
 * The number that a cell begins with, in its base unit; NaN for words.
 * @param {string} text
 */
function numberIn(text) {
  const [, number, unit] = text.replaceAll(",", "").match(/^(-?[\d.]+(?:e[-+]?\d+)?) ?([^\s\d]*)/i) ?? [];
  const prefix = unit?.match(/^(.i?)(s|J|B|B\/s|bit\/s|bps)$/)?.[1] ?? "";
  return parseFloat(number) * (longTimes[unit] ?? prefixes[prefix] ?? 1);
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
      const isOpen = (/** @type {HTMLElement} */ row) => Number(row.textContent?.includes("not determined"));
      rows.sort((a, b) => isOpen(a.row) - isOpen(b.row) || compareCells(a.text, b.text, direction));
      body.append(...rows.map(({ row }) => row));
    });
  });
}

/**
 * Says beneath a box whenever it hides some of its table.
 * @param {Element} box
 */
export function noteHiddenRows(box) {
  const hint = note("");
  const update = () => {
    const rows = box.querySelectorAll("tbody tr:not([hidden])").length;
    const down = box.scrollHeight > box.clientHeight + 1 ? `${rows} rows; scroll for the rest.` : "";
    const across = box.scrollWidth > box.clientWidth + 1 ? "There are more columns to the right." : "";
    hint.textContent = `${down} ${across}`.trim();
  };
  const observer = new ResizeObserver(update);
  [box, ...box.children].forEach((element) => observer.observe(element));
  return hint;
}

/**
 * A table in a box that the keyboard can scroll.
 * @param {string} name
 * @param {string[]} header
 * @param {(string | Node)[][]} rows
 */
export function tableOf(name, header, rows) {
  const head = html("thead", html("tr", ...header.map((cell) => html("th", cell))));
  const body = html("tbody", ...rows.map((row) => html("tr", ...row.map((cell) => html("td", cell)))));
  const table = html("table", head, body);
  makeSortable(table);

  const box = html("div", table);
  Object.assign(box, { className: "rows", tabIndex: 0, role: "group", ariaLabel: name });
  return html("div", box, noteHiddenRows(box));
}
