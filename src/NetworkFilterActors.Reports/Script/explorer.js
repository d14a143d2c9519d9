import { byId, html, shown } from "./dom.js";
import { GraphView } from "./graph-view.js";
import { plotSeries } from "./series-plot.js";
import { tableOf } from "./tables.js";

/** @param {Edge} edge */
function intervalOf([, , , low, high, , isOpen]) {
  if (isOpen) {
    return "not determined";
  }
  return low === null ? "-" : `${shown(low)} to ${shown(high)}`;
}

/**
 * Without accents or capitals, as people type.
 * @param {string} text
 */
function plain(text) {
  return text.normalize("NFD").replace(/\p{M}/gu, "").toLowerCase();
}

/** The fitted graph, with search and the details of a node. */
export class Explorer {
  #data;
  #view;
  #aside = byId("picked", HTMLElement);
  #hint = [...this.#aside.childNodes];

  /** @param {ReportData} data */
  constructor(data) {
    byId("explorer", HTMLElement).hidden = false;
    this.#data = data;
    this.#view = new GraphView(byId("explorer-graph", HTMLElement), data.nodes, data.edges, data.isDirected);
    this.#view.describeEdge = (edge) => this.#describe(data.edges[edge]);
    this.#view.onPick = (node) => this.#pick(node);
    data.nodes.forEach((node, index) => node.mark && this.#view.nodes[index].classList.add(node.mark));
    this.#styleEdges(false);
    this.#pick(-1);

    const search = byId("search", HTMLInputElement);
    search.addEventListener("input", () => this.#search(plain(search.value.trim())));
    const truth = byId("show-truth", HTMLInputElement);
    truth.addEventListener("change", () => this.#styleEdges(truth.checked));
    byId("truth-choice", HTMLElement).hidden = data.edges.every((edge) => edge[5] === null);
  }

  /** @param {boolean} showsTruth */
  #styleEdges(showsTruth) {
    this.#data.edges.forEach(([, , weight, , , truth, isOpen], edge) => {
      if (isOpen && !showsTruth) {
        this.#view.styleEdge(edge, 0, "open");
      } else {
        this.#view.styleEdge(edge, (showsTruth ? (truth ?? 0) : weight) / this.#data.top);
      }
    });
  }

  /** @param {Edge} edge */
  #describe(edge) {
    const [source, target, weight, low, , truth, isOpen] = edge;
    const lines = [
      `${this.#view.labels[source]} ${this.#data.isDirected ? "→" : "–"} ${this.#view.labels[target]}`,
      `weight ${shown(weight)}${isOpen ? ", not determined" : ""}`,
      low === null ? "" : `95% interval ${intervalOf(edge)}`,
      truth === null ? "" : `true weight ${shown(truth)}`,
    ];
    return lines.filter(Boolean).join("\n");
  }

  /** @param {string} words */
  #search(words) {
    const names = this.#view.labels.map(plain);
    const found = words ? [...names.keys()].filter((node) => names[node].includes(words)) : [];
    const exact = found.length === 1 ? found[0] : found.find((node) => names[node] === words);
    this.#view.nodes.forEach((circle, node) => circle.classList.toggle("found", found.includes(node)));
    byId("found", HTMLElement).textContent = words ? `${found.length} of ${names.length} nodes` : "";
    for (const row of byId("edges", HTMLTableElement).tBodies[0].rows) {
      row.hidden = ![row.cells[0], row.cells[1]].some((cell) => plain(cell.textContent ?? "").includes(words));
    }

    this.#pick(exact ?? -1);
    if (exact === undefined && found.length > 0) {
      this.#view.named = found;
    }
    this.#view.fit(found.length > 0 ? this.#view.named : undefined);
  }

  /** @param {number} picked A node, or -1. */
  #pick(picked) {
    const { nodes, edges } = this.#data;
    const touches = (/** @type {Edge} */ edge) => edge[0] === picked || edge[1] === picked;
    const own = edges.filter(touches);
    this.#view.nodes.forEach((circle, node) => circle.classList.toggle("picked", node === picked));
    this.#view.edges.forEach((path, edge) => path.classList.toggle("dimmed", picked >= 0 && !touches(edges[edge])));
    const marked = [...nodes.keys()].filter((node) => nodes[node].mark);
    this.#view.named = picked < 0 ? marked : [picked, ...own.flatMap((edge) => [edge[0], edge[1]])];
    this.#view.draw();

    if (picked < 0) {
      this.#aside.replaceChildren(...this.#hint);
    } else {
      this.#tellOf(picked, own);
    }
  }

  /**
   * @param {number} picked
   * @param {Edge[]} own
   */
  #tellOf(picked, own) {
    const { nodes, isDirected, times } = this.#data;
    const node = nodes[picked];
    const errors = nodes.flatMap((other) => other.error || []).sort((a, b) => a - b);
    const marks = { "": "", lost: " This node was lost.", fails: " The model fails here." };
    const otherEnd = (/** @type {Edge} */ [source, target]) => {
      const name = nodes[source === picked ? target : source].name;
      return isDirected ? `${source === picked ? "to" : "from"} ${name}` : name;
    };

    // An error of exactly 0 usually means that the node's outputs were missing or left out.
    const median = errors[Math.floor(errors.length / 2)];
    const error = node.error
      ? `Mean squared error ${shown(node.error)}; the median node has ${shown(median)}.`
      : "No error was counted here.";
    this.#aside.replaceChildren(
      html("h3", node.name),
      html("p", error + marks[node.mark] + (node.energy ? ` Its radio spent ${node.energy}.` : "")),
      tableOf(
        ["edge", "weight", "95% interval"],
        own.map((edge) => [otherEnd(edge), shown(edge[2]), intervalOf(edge)]),
      ),
    );
    if (node.series) {
      plotSeries(this.#aside, node.series, times);
    }
  }
}
