/** What ReportData.cs writes. */
interface ReportData {
  isDirected: boolean;
  /** The magnitude that is drawn at full strength. */
  top: number;
  isSeries: boolean;
  /** How many of the graph's nodes are not drawn. */
  nodesLeftOut: number;
  nodes: GraphNode[];
  edges: Edge[];
  /** The times of the series' rows and of the steps after them. */
  times: string[] | null;
  replay: Replay | null;
  diagram: Diagram | null;
}

interface GraphNode {
  name: string;
  /** Within the unit square, from the top left. */
  x: number;
  y: number;
  error: number | null;
  energy: string | null;
  mark: "" | "lost" | "fails";
  /** A sentence on its edges that are not drawn. */
  leftOut: string | null;
  series: Series | null;
}

type Edge = [
  source: number,
  target: number,
  weight: number,
  low: number | null,
  high: number | null,
  truth: number | null,
  isOpen: 0 | 1,
];

interface Series {
  first: number;
  observed: (number | null)[];
  predicted: (number | null)[];
  ahead: [forecast: number, low: number, high: number][];
}

interface Replay {
  isVirtual: boolean;
  /** Positions among the report's nodes. Edges and parents count within this list. */
  nodes: number[];
  edges: [number, number][];
  events: RunEvent[];
  eventsLeftOut: number;
  frames: Frame[];
}

/** Replay.cs explains the lists. Each may be empty. */
interface Frame {
  round: number;
  seconds: number;
  start: string | null;
  nmse: number | null;
  weights: number[];
  load: number[];
  mostBytes: string;
  loss: number[];
  parents: number[];
}

interface RunEvent {
  seconds: number;
  kind: string;
  detail: string;
  /** The nodes that a fault names. */
  nodes: string[];
}

interface Diagram {
  actors: string[];
  labels: string[];
  messages: Passage[];
  /** The moment of the first failed expectation. */
  opensAt: number | null;
}

type Passage = [
  id: number,
  from: number,
  to: number,
  label: number,
  sent: number,
  arrived: number | null,
  followsGap: number,
];
