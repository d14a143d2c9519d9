import { action, html, note, shown } from "./dom.js";
import { forecastTable, plotSeries } from "./series-plot.js";
import { tableOf } from "./tables.js";

/** @param {Edge} edge */
export function intervalOf([, , , low, high, , isOpen]) {
  if (isOpen) {
    return "not determined";
  }
  return low === null ? "-" : `${shown(low)} to ${shown(high)}`;
}

/**
 * @param {GraphNode} node
 * @param {GraphNode[]} nodes
 */
function factsOf(node, nodes) {
  const errors = nodes.flatMap((other) => other.error || []).sort((a, b) => a - b);
  const median = errors[Math.floor(errors.length / 2)];
  const marks = { "": "", lost: " This node was lost.", fails: " The model fails here." };

  // An error of exactly 0 usually means that the node's outputs were missing or left out.
  const error = node.error
    ? `Mean squared error ${shown(node.error)}; the median node has ${shown(median)}.`
    : "No error was counted here.";
  return error + marks[node.mark] + (node.energy ? ` Its radio spent ${node.energy}.` : "");
}

/**
 * Fills the panel beside the graph with all that is known of one node.
 * @param {HTMLElement} panel
 * @param {ReportData} data
 * @param {number} picked
 * @param {(node: number) => void} pick Goes on to a neighbour.
 */
export function tellOfNode(panel, data, picked, pick) {
  const { nodes, isDirected, times } = data;
  const node = nodes[picked];
  const otherEnd = (/** @type {Edge} */ [source, target]) => {
    const other = source === picked ? target : source;
    const direction = isDirected ? `${source === picked ? "to" : "from"} ` : "";
    return action(direction + nodes[other].name, () => pick(other));
  };
  panel.replaceChildren(html("h3", node.name), html("p", factsOf(node, nodes)));

  if (node.series) {
    plotSeries(panel, node.series, times);
    panel.append(...forecastTable(node.series, times));
  } else if (data.isSeries) {
    panel.append(note("The page has no series for this node. If it has a forecast, that is in forecast.csv."));
  }

  // The edges come strongest first, and those that are not determined go last.
  const own = data.edges.filter((edge) => edge[0] === picked || edge[1] === picked).sort((a, b) => a[6] - b[6]);
  const rows = own.map((edge) => [otherEnd(edge), shown(edge[2]), intervalOf(edge)]);
  panel.append(tableOf("Edges", ["edge", "weight", "95% interval"], rows));
  if (node.leftOut) {
    panel.append(note(node.leftOut));
  }
}
