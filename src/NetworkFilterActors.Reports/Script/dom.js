// Elements are made here, and text only ever enters them as text.

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {...(string | Node)} children
 */
export function html(tag, ...children) {
  const element = document.createElement(tag);
  element.append(...children);
  return element;
}

/**
 * @template {keyof SVGElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {Record<string, string | number>} attributes
 */
export function svg(tag, attributes = {}) {
  const element = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) {
    element.setAttribute(name, String(value));
  }
  return element;
}

/**
 * @template {HTMLElement} Kind
 * @param {string} id
 * @param {new () => Kind} kind
 */
export function byId(id, kind) {
  const element = document.getElementById(id);
  if (!(element instanceof kind)) {
    throw new Error(`The page has no #${id}.`);
  }
  return element;
}

/**
 * Four digits, as the rest of the report has.
 * @param {number | null} value
 */
export function shown(value) {
  if (value === null) {
    return "-";
  }
  const isModerate = value === 0 || (Math.abs(value) >= 1e-3 && Math.abs(value) < 1e4);
  return isModerate ? String(Number(value.toPrecision(4))) : value.toExponential(2);
}

/** @param {RunEvent} event */
export function describeEvent(event) {
  const nodes = event.nodes.length > 0 && event.kind !== "link lost" ? ` (${event.nodes.join(", ")})` : "";
  return `${shown(event.seconds)} s: ${event.kind} ${event.detail}${nodes}`;
}

/** @param {string} text */
export function note(text) {
  const paragraph = html("p", text);
  paragraph.className = "note";
  return paragraph;
}

/**
 * A button that looks like a link.
 * @param {string} text
 * @param {() => void} act
 */
export function action(text, act) {
  const button = html("button", text);
  button.className = "action";
  button.addEventListener("click", act);
  return button;
}
