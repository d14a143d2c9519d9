import { action, byId, html, shown } from "./dom.js";
import { GraphView } from "./graph-view.js";
import { intervalOf, tellOfNode } from "./node-panel.js";

const mostMatches = 30;

/**
 * Letters whose mark Unicode does not split off.
 * @type {Record<string, string>}
 */
const plainLetters = { ł: "l", ø: "o", đ: "d", ð: "d", ħ: "h", ı: "i", ß: "ss", æ: "ae", œ: "oe", þ: "th" };

/**
 * Without accents or capitals, as people type.
 * @param {string} text
 */
function plain(text) {
  const letters = text.normalize("NFD").replace(/\p{M}/gu, "").toLowerCase();
  return [...letters].map((letter) => plainLetters[letter] ?? letter).join("");
}

/** The fitted graph, with search and the details of a node. */
export class Explorer {
  #data;
  #view;
  #aside = byId("picked", HTMLElement);
  #box = byId("search", HTMLInputElement);
  #hint = [...this.#aside.childNodes];

  /** @param {ReportData} data */
  constructor(data) {
    byId("explorer", HTMLElement).hidden = false;
    this.#data = data;
    this.#view = new GraphView(byId("explorer-graph", HTMLElement), data.nodes, data.edges, data.isDirected);
    this.#view.describeEdge = (edge) => this.#describe(data.edges[edge]);
    this.#view.onPick = (node) => this.#choose(node);
    data.nodes.forEach((node, index) => node.mark && this.#view.nodes[index].classList.add(node.mark));
    this.#styleEdges(false);
    this.#pick(-1);

    this.#box.addEventListener("input", () => this.#search(plain(this.#box.value.trim())));
    byId("arrow-key", HTMLElement).hidden = !data.isDirected;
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
    const count = `${found.length} of ${names.length} nodes`;
    const { nodesLeftOut } = this.#data;
    const rest = nodesLeftOut > 0 ? `; ${nodesLeftOut} more are not drawn, and are in edges.csv` : "";
    this.#showMatches(found, words ? count + rest : "", (name) =>
      names.includes(words) ? plain(name) === words : plain(name).includes(words),
    );

    this.#pick(exact ?? -1);
    if (exact === undefined && found.length > 0) {
      this.#view.named = found;
      const choice = (/** @type {number} */ node) =>
        html(
          "li",
          action(this.#view.labels[node], () => this.#goTo(node)),
        );
      this.#aside.replaceChildren(
        html("ul", ...found.slice(0, mostMatches).map(choice)),
        found.length > mostMatches ? "Type more of the name for the others." : "",
      );
    }
    this.#view.fit(found.length > 0 ? this.#view.named : undefined);
  }

  /**
   * Marks some nodes, and keeps their edges in the page's table.
   * @param {number[]} found
   * @param {string} status
   * @param {(name: string) => boolean} matches
   */
  #showMatches(found, status, matches) {
    this.#view.nodes.forEach((circle, node) => circle.classList.toggle("found", found.includes(node)));
    byId("found", HTMLElement).textContent = status;
    for (const row of byId("edges", HTMLTableElement).tBodies[0].rows) {
      row.hidden = ![row.cells[0], row.cells[1]].some((cell) => matches(cell.textContent ?? ""));
    }
  }

  /**
   * A node that is picked in another way ends the search.
   * @param {number} node Or -1.
   */
  #choose(node) {
    this.#box.value = "";
    this.#showMatches([], "", () => true);
    this.#pick(node);
  }

  /**
   * The button that led here is gone, so the panel takes the focus.
   * @param {number} node
   */
  #goTo(node) {
    this.#choose(node);
    this.#view.fit(this.#view.named);
    this.#aside.focus();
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
      tellOfNode(this.#aside, this.#data, picked, (node) => this.#goTo(node));
    }
  }
}
