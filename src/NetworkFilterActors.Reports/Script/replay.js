import { action, byId, describeEvent, html, shown } from "./dom.js";
import { GraphView } from "./graph-view.js";

/** A weight of this many percent of the mean is drawn at full strength. */
const fullWeight = 250;

/** A link that lost this many percent of its messages is drawn as cut. */
const cutFrom = 90;
const millisecondsPerFrame = 200;

/**
 * The names of the nodes that are on one side of a partition after some events.
 * @param {RunEvent[]} past
 * @param {"partition" | "one-way partition"} kind
 */
function cutOff(past, kind) {
  const changes = past.filter((event) => event.kind === kind);
  const balance = (/** @type {string} */ name) =>
    changes.reduce((sum, { detail, nodes }) => sum + (nodes.includes(name) ? (detail === "begins" ? 1 : -1) : 0), 0);
  return [...new Set(changes.flatMap((event) => event.nodes))].filter((name) => balance(name) > 0);
}

/** The run on the network, moment by moment. */
export class ReplayPlayer {
  #replay;
  #view;
  #slider = byId("slider", HTMLInputElement);
  #axis = byId("axis", HTMLSelectElement);
  #layer = byId("layer", HTMLSelectElement);
  #play = byId("play", HTMLButtonElement);
  #at = 0;
  #timer = 0;

  /**
   * @param {ReportData} data
   * @param {Replay} replay
   */
  constructor(data, replay) {
    byId("replay", HTMLElement).hidden = false;
    this.#replay = replay;
    const nodes = replay.nodes.map((node) => data.nodes[node]);
    this.#view = new GraphView(byId("replay-graph", HTMLElement), nodes, replay.edges, false);
    this.#view.describeEdge = (edge) => this.#describe(edge);
    this.#axis.options[1].text = replay.isVirtual ? "by virtual time" : "by time";

    this.#slider.addEventListener("input", () => this.#show(this.#frameAtSlider()));
    this.#slider.addEventListener("keydown", (event) => {
      const step = { ArrowLeft: -1, ArrowDown: -1, ArrowRight: 1, ArrowUp: 1 }[event.key];
      if (step) {
        event.preventDefault();
        this.#moveTo(Math.max(0, Math.min(this.#at + step, replay.frames.length - 1)));
      }
    });
    this.#axis.addEventListener("change", () => {
      this.#markEvents();
      this.#moveTo(this.#at);
    });
    this.#layer.addEventListener("change", () => this.#show(this.#at));
    this.#play.addEventListener("click", () => (this.#timer ? this.#pause() : this.#begin()));
    this.#listEvents();
    this.#markEvents();
    this.#moveTo(replay.frames.length - 1);
  }

  /** Where each frame is on the slider. */
  get #positions() {
    const measure = this.#axis.value === "round" ? "round" : "seconds";
    const values = this.#replay.frames.map((frame) => frame[measure]);
    const [first, last] = [values[0], values[values.length - 1]];
    return values.map((value) => (Number(this.#slider.max) * (value - first)) / (last - first || 1));
  }

  /**
   * The first frame that shows an event.
   * @param {RunEvent} event
   */
  #frameOf(event) {
    const frame = this.#replay.frames.findIndex((frame) => frame.seconds >= event.seconds);
    return frame < 0 ? this.#replay.frames.length - 1 : frame;
  }

  #listEvents() {
    const { events, eventsLeftOut } = this.#replay;
    const entry = (/** @type {RunEvent} */ event) =>
      html(
        "li",
        action(describeEvent(event), () => this.#moveTo(this.#frameOf(event))),
      );
    const rest = eventsLeftOut > 0 ? `; summary.json has ${eventsLeftOut} more` : "";
    byId("events", HTMLElement).replaceChildren(...events.map(entry));
    byId("event-count", HTMLElement).textContent =
      events.length > 0 ? `Events: ${events.length}${rest}. Pick one to go there.` : "";
  }

  #markEvents() {
    const positions = this.#positions;
    const marks = [...new Set(this.#replay.events.map((event) => this.#frameOf(event)))].map((frame) => {
      const mark = html("span");
      mark.style.left = `${(100 * positions[frame]) / Number(this.#slider.max)}%`;
      return mark;
    });
    byId("marks", HTMLElement).replaceChildren(...marks);
  }

  /** The frame whose stretch holds the slider's moment. */
  #frameAtSlider() {
    const isAtEnd = this.#slider.value === this.#slider.max;
    const frame = this.#positions.findIndex((position) => position >= this.#slider.valueAsNumber);
    return isAtEnd || frame < 0 ? this.#replay.frames.length - 1 : frame;
  }

  /** @param {number} frame */
  #moveTo(frame) {
    this.#slider.valueAsNumber = this.#positions[frame];
    this.#show(frame);
  }

  #begin() {
    const last = this.#replay.frames.length - 1;
    this.#moveTo(this.#at === last ? 0 : this.#at);
    this.#play.textContent = "Pause";
    this.#timer = setInterval(
      () => (this.#at < last ? this.#moveTo(this.#at + 1) : this.#pause()),
      millisecondsPerFrame,
    );
  }

  #pause() {
    clearInterval(this.#timer);
    this.#timer = 0;
    this.#play.textContent = "Play";
  }

  /** @param {number} at */
  #show(at) {
    this.#at = at;
    const frame = this.#replay.frames[at];
    const since = this.#replay.frames[at - 1]?.seconds ?? -1;
    const past = this.#replay.events.filter((event) => event.seconds <= frame.seconds);
    const recent = past.filter((event) => event.seconds > since);
    const [apart, unheard] = [cutOff(past, "partition"), cutOff(past, "one-way partition")];
    const leader = past.findLast((event) => ["elected", "leader crashed"].includes(event.kind));
    const leaderName = leader?.kind === "elected" ? leader.detail : null;

    this.#drawEdges(frame);
    this.#drawNodes(past, recent, leaderName, [...apart, ...unheard]);
    const lines = [
      frame.start === null
        ? "No step has been taken yet."
        : `NMSE ${shown(frame.nmse)}, from the start '${frame.start}'.`,
      leaderName === null ? "" : `The leader is ${leaderName}.`,
      apart.length > 0 ? `Cut off from the rest: ${apart.join(", ")}.` : "",
      unheard.length > 0 ? `These hear the rest, but are not heard: ${unheard.join(", ")}.` : "",
      frame.load.length > 0 ? `The busiest link carried ${frame.mostBytes}.` : "",
      frame.loss.length > 0 ? `${frame.loss.filter(Boolean).length} links lost messages.` : "",
    ];
    byId("moment", HTMLElement).replaceChildren(
      html("h3", `Round ${frame.round}, at ${shown(frame.seconds)} s`),
      ...lines.filter(Boolean).map((line) => html("p", line)),
    );
    [...byId("events", HTMLElement).children].forEach((entry, event) =>
      entry.classList.toggle("later", event >= past.length),
    );
  }

  /** @param {Frame} frame */
  #drawEdges(frame) {
    const { edges } = this.#replay;
    for (const edge of edges.keys()) {
      if (this.#layer.value === "load") {
        this.#view.styleEdge(edge, (frame.load[edge] ?? 0) / 100, "load");
      } else {
        this.#view.styleEdge(edge, (frame.weights[edge] ?? 0) / fullWeight);
      }
    }

    /** @type {[number, number][]} */
    const tree = frame.parents.map((parent, node) => [node, parent]);
    this.#view.under.replaceChildren(
      this.#view.pathAlong(
        tree.filter(([, parent]) => parent >= 0),
        "tree",
      ),
    );

    const lossy = this.#view.pathAlong(
      edges.filter((_, edge) => frame.loss[edge] > 0),
      "lossy",
    );
    lossy.style.opacity = String(0.25 + Math.max(0, ...frame.loss) / 100);
    this.#view.over.replaceChildren(
      lossy,
      this.#view.pathAlong(
        edges.filter((_, edge) => frame.loss[edge] >= cutFrom),
        "cut",
      ),
    );
  }

  /**
   * @param {Replay["events"]} past
   * @param {Replay["events"]} recent
   * @param {string | null} leader
   * @param {string[]} apart
   */
  #drawNodes(past, recent, leader, apart) {
    const crashed = recent.filter((event) => event.kind === "crash").map((event) => event.detail);
    const lost = past.filter((event) => ["death", "node lost"].includes(event.kind)).map((event) => event.detail);
    const { labels, nodes } = this.#view;
    labels.forEach((name, node) => {
      const absence = past.findLast((event) => ["down", "back"].includes(event.kind) && event.detail === name);
      nodes[node].classList.toggle("fails", absence?.kind === "down" || crashed.includes(name));
      nodes[node].classList.toggle("lost", lost.includes(name));
      nodes[node].classList.toggle("apart", apart.includes(name));
      nodes[node].classList.toggle("leader", name === leader);
    });
    this.#view.named = [...labels.keys()].filter((node) => nodes[node].classList.length > 1);
    this.#view.draw();
  }

  /** @param {number} edge */
  #describe(edge) {
    const frame = this.#replay.frames[this.#at];
    const lines = [
      this.#replay.edges[edge].map((node) => this.#view.labels[node]).join(" – "),
      frame.weights.length > 0 ? `weight ${frame.weights[edge]}% of the mean` : "",
      frame.load.length > 0 ? `load ${frame.load[edge]}% of the busiest link` : "",
      frame.loss[edge] > 0 ? `${frame.loss[edge]}% of the messages lost` : "",
    ];
    return lines.filter(Boolean).join("\n");
  }
}
