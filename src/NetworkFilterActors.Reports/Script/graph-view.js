import { html, svg } from "./dom.js";

/** The side of the unit square, in the drawing's own units. */
const side = 1000;
const mostNames = 80;

/** How near the pointer must be, in pixels. */
const nodeReach = 9;
const edgeReach = 7;

/** A click or a tap has only nodes to pick, and a finger is less exact than a pointer. */
const pickReach = 22;

/** @typedef {{ x: number, y: number }} Point */

/**
 * @param {Point} point
 * @param {Point} from
 * @param {Point} to
 */
function distanceToSegment(point, from, to) {
  const [dx, dy] = [to.x - from.x, to.y - from.y];
  const along = ((point.x - from.x) * dx + (point.y - from.y) * dy) / (dx * dx + dy * dy || 1);
  const share = Math.min(1, Math.max(0, along));
  return Math.hypot(point.x - from.x - share * dx, point.y - from.y - share * dy);
}

/**
 * The position of the least distance below a limit, or -1.
 * @param {number[]} distances
 * @param {number} limit
 */
function nearest(distances, limit) {
  const least = distances.reduce((a, b) => Math.min(a, b), Infinity);
  return least < limit ? distances.indexOf(least) : -1;
}

/** A drawing of a graph that can be moved, zoomed and pointed at. Its owner styles the nodes and edges. */
export class GraphView {
  /** @type {(edge: number) => string} */
  describeEdge = () => "";

  /** @type {(node: number) => void} Told -1 for a click on nothing. */
  onPick = () => {};

  /** @type {number[]} Named even where there is no room for all names. */
  named = [];

  #canvas = svg("svg", { role: "img", "aria-label": "The graph" });
  #world = svg("g");
  #names = svg("g");
  #tip = html("div");

  /** A point of the drawing is at `scale * point + offset` pixels. */
  #view = { scale: 1, x: 0, y: 0 };

  /**
   * @param {HTMLElement} stage
   * @param {GraphNode[]} nodes
   * @param {[number, number, ...unknown[]][]} edges
   * @param {boolean} isDirected
   */
  constructor(stage, nodes, edges, isDirected) {
    this.labels = nodes.map((node) => node.name);
    this.points = nodes.map((node) => ({ x: side * node.x, y: side * node.y }));
    this.segments = edges.map(([source, target]) => this.#segment(source, target, isDirected));
    this.edges = this.segments.map(([from, to]) => svg("path", { d: this.#outline(from, to, isDirected) }));
    this.nodes = this.points.map((point) => svg("circle", { class: "node", cx: point.x, cy: point.y }));
    this.under = svg("g");
    this.over = svg("g");

    // The strongest edges come first, and are drawn last.
    this.#world.append(this.under, ...[...this.edges].reverse(), this.over, ...this.nodes);
    this.#canvas.append(this.#world, this.#names);
    const plate = html("div", this.#canvas);
    plate.className = "plate";
    this.#tip.className = "tip";
    this.#tip.hidden = true;
    stage.append(plate, this.#zoomButtons(), this.#tip);

    this.#listen();
    this.fit();
    new ResizeObserver(() => this.fit()).observe(plate);
  }

  /**
   * @param {number} edge
   * @param {number} strength From -1 to 1.
   * @param {string} kind
   */
  styleEdge(edge, strength, kind = "") {
    const size = Math.min(1, Math.abs(strength));
    const path = this.edges[edge];
    path.setAttribute("class", `edge ${kind} ${strength < 0 ? "negative" : ""}`);
    path.style.strokeWidth = String(0.7 + (this.edges.length > 600 ? 2 : 3.5) * size);
    path.style.strokeOpacity = String(kind === "open" ? 1 : 0.2 + 0.8 * size);
  }

  /**
   * One path along some pairs of nodes.
   * @param {[number, number][]} pairs
   * @param {string} kind
   */
  pathAlong(pairs, kind) {
    const outlines = pairs.map(([a, b]) => this.#outline(this.points[a], this.points[b], false));
    return svg("path", { class: `over ${kind}`, d: outlines.join("") });
  }

  /** Brings some nodes, or all of them, into view. */
  fit(nodes = this.points.map((_, node) => node)) {
    const margin = 36;
    const least = (2 * side) / Math.sqrt(this.points.length);
    const xs = nodes.map((node) => this.points[node].x);
    const ys = nodes.map((node) => this.points[node].y);
    const [left, right, top, bottom] = [Math.min(...xs), Math.max(...xs), Math.min(...ys), Math.max(...ys)];
    const { width, height } = this.#canvas.getBoundingClientRect();
    const across = (width - 2 * margin) / Math.max(right - left, least);
    const down = (height - 2 * margin) / Math.max(bottom - top, least);
    const scale = Math.max(1e-3, Math.min(across, down));
    this.#view = { scale, x: (width - scale * (left + right)) / 2, y: (height - scale * (top + bottom)) / 2 };
    this.draw();
  }

  draw() {
    const { scale, x, y } = this.#view;
    const spacing = (scale * side) / Math.sqrt(this.points.length);
    this.#world.setAttribute("transform", `translate(${x} ${y}) scale(${scale})`);
    this.#world.style.setProperty("--radius", `${Math.min(5, Math.max(2, spacing / 12)) / scale}px`);
    this.#drawNames();
  }

  /** Names that would cover an earlier one are left out. */
  #drawNames() {
    const { scale, x, y } = this.#view;
    const { width, height } = this.#canvas.getBoundingClientRect();
    const onScreen = this.points.map((point) => ({ x: scale * point.x + x, y: scale * point.y + y }));
    const visible = [...onScreen.keys()].filter((node) => {
      const at = onScreen[node];
      return at.x > 0 && at.x < width && at.y > 0 && at.y < height;
    });

    /** @type {(Point & { half: number })[]} */
    const taken = [];
    this.#names.replaceChildren();
    for (const node of new Set([...this.named.slice(0, mostNames), ...(visible.length <= mostNames ? visible : [])])) {
      const text = this.labels[node].length > 20 ? `${this.labels[node].slice(0, 19)}…` : this.labels[node];
      const box = { ...onScreen[node], half: 3.6 * text.length };
      if (taken.every((other) => Math.abs(other.y - box.y) > 12 || Math.abs(other.x - box.x) > other.half + box.half)) {
        taken.push(box);
        this.#names.appendChild(svg("text", { class: "name", x: box.x, y: box.y - 9 })).append(text);
      }
    }
  }

  /**
   * The two directions of an edge run side by side.
   * @param {number} source
   * @param {number} target
   * @param {boolean} isDirected
   * @returns {[Point, Point]}
   */
  #segment(source, target, isDirected) {
    const [from, to] = [this.points[source], this.points[target]];
    const aside = isDirected ? this.#barb / 2 / (Math.hypot(to.x - from.x, to.y - from.y) || 1) : 0;
    const [dx, dy] = [aside * (from.y - to.y), aside * (to.x - from.x)];
    return [
      { x: from.x + dx, y: from.y + dy },
      { x: to.x + dx, y: to.y + dy },
    ];
  }

  /** The length of an arrow's head. */
  get #barb() {
    return (0.07 * side) / Math.sqrt(this.points.length);
  }

  /**
   * @param {Point} from
   * @param {Point} to
   * @param {boolean} hasArrow
   */
  #outline(from, to, hasArrow) {
    const line = `M${from.x} ${from.y}L${to.x} ${to.y}`;
    if (!hasArrow) {
      return line;
    }
    const share = this.#barb / (Math.hypot(to.x - from.x, to.y - from.y) || 1);
    const [dx, dy] = [share * (to.x - from.x), share * (to.y - from.y)];
    const tip = { x: 0.3 * from.x + 0.7 * to.x, y: 0.3 * from.y + 0.7 * to.y };
    return `${line}M${tip.x} ${tip.y}l${-1.3 * dx - 0.8 * dy} ${-1.3 * dy + 0.8 * dx}`;
  }

  #zoomButtons() {
    /** @type {[string, string, () => void][]} */
    const actions = [
      ["+", "Zoom in", () => this.#zoom(1.6)],
      ["−", "Zoom out", () => this.#zoom(1 / 1.6)],
      ["All", "Show all", () => this.fit()],
    ];
    const buttons = html("div");
    buttons.className = "zoom";
    for (const [text, label, act] of actions) {
      const button = buttons.appendChild(html("button", text));
      button.ariaLabel = label;
      button.addEventListener("click", act);
    }
    return buttons;
  }

  /**
   * @param {number} factor
   * @param {Point} at The pixel that stays in place.
   */
  #zoom(factor, at = { x: this.#canvas.clientWidth / 2, y: this.#canvas.clientHeight / 2 }) {
    const { scale, x, y } = this.#view;
    this.#view = { scale: scale * factor, x: at.x - factor * (at.x - x), y: at.y - factor * (at.y - y) };
    this.draw();
  }

  #listen() {
    const clickSlack = 4;
    let dragged = 0;
    let last = { x: 0, y: 0 };
    this.#canvas.addEventListener("pointerdown", (event) => {
      dragged = 0;
      last = this.#pixel(event);
    });
    this.#canvas.addEventListener("pointermove", (event) => {
      const at = this.#pixel(event);
      if (event.buttons === 1) {
        dragged += Math.hypot(at.x - last.x, at.y - last.y);
        this.#view.x += at.x - last.x;
        this.#view.y += at.y - last.y;
        this.draw();
      }
      last = at;
      this.#pointAt(at);
    });
    this.#canvas.addEventListener("click", (event) => {
      const pixel = this.#pixel(event);
      const node = this.#nodeAt(pixel, pickReach);
      const isOnEdge = this.#pointAt(node < 0 ? pixel : { x: NaN, y: NaN }).edge >= 0;
      if (dragged < clickSlack && !isOnEdge) {
        this.onPick(node);
      }
    });
    this.#canvas.addEventListener("mouseleave", () => this.#pointAt({ x: NaN, y: NaN }));
    this.#canvas.addEventListener("wheel", (event) => {
      // The wheel alone scrolls the page. A pinch on a touchpad comes with Ctrl.
      if (event.ctrlKey || event.metaKey) {
        event.preventDefault();
        this.#zoom(
          Math.exp(-Math.sign(event.deltaY) * Math.min(0.3, Math.abs(event.deltaY) / 100)),
          this.#pixel(event),
        );
      }
    });
  }

  /** @param {MouseEvent} event */
  #pixel(event) {
    const box = this.#canvas.getBoundingClientRect();
    return { x: event.clientX - box.left, y: event.clientY - box.top };
  }

  /**
   * The node nearest to a pixel, or -1.
   * @param {Point} pixel
   * @param {number} reach In pixels.
   */
  #nodeAt(pixel, reach) {
    const { scale, x, y } = this.#view;
    return nearest(
      this.points.map((point) => Math.hypot(scale * point.x + x - pixel.x, scale * point.y + y - pixel.y)),
      reach,
    );
  }

  /**
   * Says what is under a pixel: a node, or else an edge.
   * @param {Point} pixel
   */
  #pointAt(pixel) {
    const { scale, x, y } = this.#view;
    const at = { x: (pixel.x - x) / scale, y: (pixel.y - y) / scale };

    const toEdges = this.segments.map(([from, to]) => distanceToSegment(at, from, to));
    const node = this.#nodeAt(pixel, nodeReach);
    const edge = node < 0 ? nearest(toEdges, edgeReach / scale) : -1;

    this.#world.querySelector(".pointed")?.classList.remove("pointed");
    this.edges[edge]?.classList.add("pointed");
    this.#tip.hidden = node < 0 && edge < 0;
    if (!this.#tip.hidden) {
      this.#tip.textContent = node < 0 ? this.describeEdge(edge) : this.labels[node];
      this.#tip.style.left = `${Math.max(0, Math.min(pixel.x + 14, this.#canvas.clientWidth - 220))}px`;
      this.#tip.style.top = `${pixel.y + 14}px`;
    }
    return { node, edge };
  }
}
