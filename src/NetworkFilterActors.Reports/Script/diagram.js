import { byId, describeEvent, html, svg } from "./dom.js";

const linesPerPage = 40;
const lineHeight = 20;
const laneWidth = 96;
const timeWidth = 110;
const labelWidth = 420;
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

  /** The moment that was asked for last. */
  #sought = 0;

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
    picker.addEventListener("change", () => this.#openAt(events[picker.selectedIndex - 1]));
    this.#nodes.addEventListener("change", () => this.#choose(this.#time.valueAsNumber || 0));
    this.#time.addEventListener("change", () => this.#choose(this.#time.valueAsNumber || 0));
    byId("diagram-earlier", HTMLButtonElement).addEventListener("click", () => this.#show(this.#first - linesPerPage));
    byId("diagram-later", HTMLButtonElement).addEventListener("click", () => this.#show(this.#first + linesPerPage));
    addEventListener("resize", () => this.#show(this.#first));
    const seconds = diagram.opensAt ?? 0;
    this.#openAt(
      events.find((event) => Math.abs(event.seconds - seconds) < 1e-8),
      seconds,
    );
  }

  /**
   * Chooses an event's nodes, and those that they talk to next, or talked to last.
   * @param {RunEvent | undefined} event
   * @param {number} seconds
   */
  #openAt(event, seconds = event?.seconds ?? 0) {
    const { actors, messages } = this.#diagram;
    const later = messages.filter(([, , , , sent]) => sent >= seconds - 1e-8);
    const near = [...later, ...messages.filter(([, , , , sent]) => sent < seconds - 1e-8).reverse()];
    const named = [event?.detail ?? "", ...(event?.nodes ?? [])]
      .map((name) => actors.indexOf(name))
      .filter((actor) => actor >= 0);
    const centre = named[0] ?? near[0][2];
    const partners = near.filter(([, from, to]) => from === centre || to === centre).flatMap(([, a, b]) => [a, b]);
    const chosen = [...new Set([centre, ...named.slice(0, 2), ...partners])].slice(0, mostLanesAtFirst);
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
    this.#sought = seconds;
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
    const room = byId("diagram-sheet", HTMLElement).clientWidth;

    // On a narrow screen, a message's time and label stand above its arrow.
    const isNarrow = room < timeWidth + this.#lanes.length * laneWidth + labelWidth;
    const [left, lane, step] = isNarrow
      ? [0, room / this.#lanes.length, 2.5 * lineHeight]
      : [timeWidth, laneWidth, lineHeight];
    const height = (lines.length + 3) * step;
    const sheet = svg("svg", { width: room, height, class: isNarrow ? "narrow" : "" });
    const x = (/** @type {number} */ actor) => left + (this.#lanes.indexOf(actor) + 0.5) * lane;
    const y = (/** @type {number} */ line) => (line + 1) * step + lineHeight;
    for (const actor of this.#lanes) {
      sheet.append(
        svg("line", { x1: x(actor), x2: x(actor), y1: lineHeight, y2: height, class: "lane" }),
        words(x(actor), 14, this.#diagram.actors[actor].slice(0, 14), "head"),
      );
    }

    lines.forEach(({ seconds, text, message }, line) => {
      sheet.append(words(4, y(line) + (isNarrow ? -16 : 4), `${seconds} s`, "time"));
      sheet.append(
        words(
          isNarrow ? 4 : x(this.#lanes[this.#lanes.length - 1]) + lane / 2,
          y(line) + (isNarrow ? -4 : 4),
          text,
          message ? "label" : "happening",
        ),
      );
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
    const isLast = this.#first + page.length === this.#messages.length;
    const [from, until] = [page[0]?.[4], Math.max(page.at(-1)?.[4] ?? 0, isLast ? this.#sought + 1e-8 : 0)];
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
