import { byId, describeEvent, html, svg } from "./dom.js";

const linesPerPage = 40;
const lineHeight = 20;
const laneWidth = 96;
const timeWidth = 110;
const labelWidth = 300;
const mostLanesAtFirst = 5;

/** The messages among some chosen nodes, a page at a time. */
export class MessageDiagram {
  #diagram;
  #events;
  #nodes = byId("diagram-nodes", HTMLInputElement);
  #time = byId("diagram-time", HTMLInputElement);

  /** @type {number[]} */
  #lanes = [];

  /** @type {Passage[]} */
  #messages = [];
  #first = 0;

  /**
   * @param {Diagram} diagram
   * @param {RunEvent[]} events
   */
  constructor(diagram, events) {
    byId("diagram", HTMLElement).hidden = false;
    this.#diagram = diagram;
    this.#events = events;
    const picker = byId("diagram-event", HTMLSelectElement);
    picker.append(html("option", "Go to an event"), ...events.map((event) => html("option", describeEvent(event))));
    picker.hidden = events.length === 0;
    picker.addEventListener("change", () => this.#openAt(events[picker.selectedIndex - 1]?.seconds ?? 0));
    this.#nodes.addEventListener("change", () => this.#choose(this.#time.valueAsNumber || 0));
    this.#time.addEventListener("change", () => this.#choose(this.#time.valueAsNumber || 0));
    byId("diagram-earlier", HTMLButtonElement).addEventListener("click", () => this.#show(this.#first - linesPerPage));
    byId("diagram-later", HTMLButtonElement).addEventListener("click", () => this.#show(this.#first + linesPerPage));
    this.#openAt(diagram.opensAt ?? 0);
  }

  /**
   * Chooses the node of the event at that time, and those that it talks to next.
   * @param {number} seconds
   */
  #openAt(seconds) {
    const { actors, messages } = this.#diagram;
    const event = this.#events.find((other) => Math.abs(other.seconds - seconds) < 1e-8);
    const later = messages.filter(([, , , , sent]) => sent >= seconds - 1e-8);
    const near = later.length > 0 ? later : messages;
    const named = actors.findIndex((name) => name === event?.detail || event?.nodes.includes(name));
    const centre = named >= 0 ? named : near[0][2];
    const partners = near.filter(([, from, to]) => from === centre || to === centre).flatMap(([, a, b]) => [a, b]);
    const chosen = [...new Set([centre, ...partners])].slice(0, mostLanesAtFirst);
    this.#nodes.value = chosen.map((actor) => actors[actor]).join(", ");
    this.#choose(seconds, 5);
  }

  /**
   * @param {number} seconds
   * @param {number} linesBefore
   */
  #choose(seconds, linesBefore = 0) {
    const { actors, messages } = this.#diagram;
    const typed = this.#nodes.value.split(",").map((name) => name.trim());
    this.#lanes = [...new Set(typed.map((name) => actors.indexOf(name)))].filter((actor) => actor >= 0);
    let followsGap = 0;
    this.#messages = [];
    for (const [id, from, to, label, sent, arrived, gap] of messages) {
      followsGap ||= gap;
      if (this.#lanes.includes(from) && this.#lanes.includes(to)) {
        this.#messages.push([id, from, to, label, sent, arrived, followsGap]);
        followsGap = 0;
      }
    }

    this.#messages.sort((a, b) => a[4] - b[4]);
    const next = this.#messages.findIndex(([, , , , sent]) => sent >= seconds - 1e-8);
    this.#show(next < 0 ? this.#messages.length - linesPerPage : next - linesBefore);
  }

  /** @param {number} first */
  #show(first) {
    this.#first = Math.max(0, Math.min(first, this.#messages.length - 1));
    const page = this.#messages.slice(this.#first, this.#first + linesPerPage);
    const { actors } = this.#diagram;
    const unknown = this.#nodes.value.split(",").filter((name) => name.trim() && !actors.includes(name.trim()));
    this.#time.value = String(page[0]?.[4] ?? 0);
    byId("diagram-status", HTMLElement).textContent =
      `Messages ${page.length > 0 ? this.#first + 1 : 0} to ${this.#first + page.length} of the ` +
      `${this.#messages.length} that were kept among these nodes.` +
      (unknown.length > 0 ? ` None were kept of ${unknown.join(",")}. There are: ${actors.join(", ")}.` : "");
    byId("diagram-sheet", HTMLElement).replaceChildren(this.#draw(page));
  }

  /** @param {Passage[]} page */
  #draw(page) {
    const lines = this.#linesOf(page);
    const right = timeWidth + this.#lanes.length * laneWidth;
    const height = (lines.length + 3) * lineHeight;
    const sheet = svg("svg", { width: right + labelWidth, height });
    const x = (/** @type {number} */ actor) => timeWidth + (this.#lanes.indexOf(actor) + 0.5) * laneWidth;
    const y = (/** @type {number} */ line) => (line + 2) * lineHeight;
    for (const actor of this.#lanes) {
      sheet.append(
        svg("line", { x1: x(actor), x2: x(actor), y1: lineHeight, y2: height, class: "lane" }),
        words(x(actor), 14, this.#diagram.actors[actor].slice(0, 14), "head"),
      );
    }

    lines.forEach(({ seconds, text, message }, line) => {
      sheet.append(words(4, y(line) + 4, `${seconds} s`, "time"));
      sheet.append(words(right, y(line) + 4, text, message ? "label" : "happening"));
      if (message) {
        const [, from, to, , , arrived] = message;
        const landing = lines.findIndex((other, at) => at > line && other.seconds >= (arrived ?? 0));
        const endX = arrived === null ? (x(from) + 3 * x(to)) / 4 : x(to);
        const endY = y((landing < 0 ? lines.length : landing) - 0.5);
        sheet.append(
          svg("line", { x1: x(from), y1: y(line), x2: endX, y2: endY, class: arrived === null ? "gone" : "sent" }),
          arrived === null ? words(endX, endY + 5, "×", "cross") : svg("circle", { cx: endX, cy: endY, r: 3 }),
        );
      }
    });
    return sheet;
  }

  /**
   * The page's messages, with the events that fall among them.
   * @param {Passage[]} page
   * @returns {{ seconds: number, text: string, message?: Passage }[]}
   */
  #linesOf(page) {
    const { actors, labels } = this.#diagram;
    const messages = page.flatMap((message) => {
      const [id, from, to, label, seconds, arrived, followsGap] = message;
      const text = `#${id} ${labels[label]}, ${actors[from]} → ${actors[to]}${arrived === null ? ", lost" : ""}`;
      return [...(followsGap ? [{ seconds, text: "… messages that were not kept" }] : []), { seconds, text, message }];
    });
    const [from, until] = [page[0]?.[4], page.at(-1)?.[4] ?? 0];
    const events = this.#events
      .map((event) => ({ seconds: Number(event.seconds.toFixed(9)), text: `${event.kind} ${event.detail}` }))
      .filter((event) => event.seconds >= from && event.seconds <= until);
    return [...events, ...messages].sort((a, b) => a.seconds - b.seconds);
  }
}

/**
 * @param {number} x
 * @param {number} y
 * @param {string} text
 * @param {string} kind
 */
function words(x, y, text, kind) {
  const element = svg("text", { x, y, class: kind });
  element.textContent = text;
  return element;
}
