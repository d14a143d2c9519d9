import { html, note } from "./dom.js";
import { tableOf } from "./tables.js";

/** Before the steps ahead, the plot has this many rows for each, so that a step is wide enough to see. */
const rowsPerStep = 3;
const leastRows = 24;

/**
 * @param {Series} series
 * @param {string[] | null} times
 * @param {number} row
 */
function timeOf(series, times, row) {
  return times?.[row] ?? `row ${series.first + row}`;
}

/**
 * The steps after the last row, for those who cannot point at the plot.
 * @param {Series} series
 * @param {string[] | null} times
 */
export function forecastTable(series, times) {
  if (series.ahead.length === 0) {
    return [];
  }
  const rows = series.ahead.map((step, ahead) => [
    timeOf(series, times, series.observed.length + ahead),
    ...step.map(String),
  ]);
  return [
    note("The future begins at the dashed line. Nine values in ten should fall between low and high."),
    tableOf("Forecast", ["time", "forecast", "low", "high"], rows),
  ];
}

/**
 * A dashed line at one row.
 * @param {uPlot} plot
 * @param {number} row
 * @param {string} colour
 */
function divide({ ctx, bbox, valToPos }, row, colour) {
  const x = valToPos(row, "x", true);
  ctx.save();
  ctx.strokeStyle = colour;
  ctx.lineWidth = devicePixelRatio;
  ctx.setLineDash([4 * devicePixelRatio]);
  ctx.beginPath();
  ctx.moveTo(x, bbox.top);
  ctx.lineTo(x, bbox.top + bbox.height);
  ctx.stroke();
  ctx.restore();
}

/**
 * Plots a node's last rows and the steps after them, with their band.
 * @param {HTMLElement} parent
 * @param {Series} series
 * @param {string[] | null} times
 */
export function plotSeries(parent, series, times) {
  const style = getComputedStyle(document.documentElement);
  const [model, truth] = [style.getPropertyValue("--model"), style.getPropertyValue("--truth")];
  const forecasts = [...series.predicted, ...series.ahead.map((step) => step[0])];
  const last = series.observed.length - 1;
  const hasFuture = series.ahead.length > 0;
  const first = hasFuture ? Math.max(0, last - Math.max(leastRows, rowsPerStep * series.ahead.length)) : 0;
  const rows = [...forecasts.keys()].slice(first);

  /** The band opens from the last prediction, so that even one step shows. */
  const edgeOfBand = (/** @type {1 | 2} */ end) =>
    rows.map((row) => (row === last ? forecasts[row] : (series.ahead[row - last - 1]?.[end] ?? null)));
  const label = (/** @type {number} */ row) => timeOf(series, times, row);
  const value = (/** @type {unknown} */ _, /** @type {number | null} */ number) => String(number ?? "-");
  const line = { value, points: { show: false } };

  const plate = parent.appendChild(html("div"));
  plate.className = "plate";
  const plot = new uPlot(
    {
      width: plate.clientWidth,
      height: 200,
      scales: { x: { time: false } },
      axes: [
        {
          space: 9 * label(0).length + 30,
          values: (_, ticks) => ticks.map((row) => (Number.isInteger(row) ? label(row) : null)),
        },
        {},
      ],
      series: [
        { label: "time", value: (_, row) => (row === null ? "-" : label(row)) },
        { ...line, label: "observed", stroke: truth },
        { ...line, label: "forecast", stroke: model, width: 2 },
        { ...line, label: "low", stroke: model, show: hasFuture },
        { ...line, label: "high", stroke: model, show: hasFuture },
      ],
      bands: [{ series: [4, 3], fill: `${model}50` }],
      hooks: { draw: hasFuture ? [(drawn) => divide(drawn, last, truth)] : [] },
    },
    [rows, rows.map((row) => series.observed[row] ?? null), forecasts.slice(first), edgeOfBand(1), edgeOfBand(2)],
    plate,
  );
  new ResizeObserver(
    () => plate.isConnected && requestAnimationFrame(() => plot.setSize({ width: plate.clientWidth, height: 200 })),
  ).observe(plate);
}
