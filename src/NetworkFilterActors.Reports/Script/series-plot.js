import { html, shown } from "./dom.js";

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
  const rows = forecasts.map((_, row) => row);

  /** The band opens from the last prediction, so that even one step shows. */
  const edgeOfBand = (/** @type {1 | 2} */ end) => [
    ...series.predicted.map((value, row) => (row === series.predicted.length - 1 ? value : null)),
    ...series.ahead.map((step) => step[end]),
  ];
  const timeOf = (/** @type {number} */ row) => times?.[row] ?? String(series.first + row);
  const value = (/** @type {unknown} */ _, /** @type {number | null} */ number) => shown(number ?? null);
  const line = { value, points: { show: false } };

  const plate = parent.appendChild(html("div"));
  plate.className = "plate";
  new uPlot(
    {
      width: plate.clientWidth,
      height: 200,
      scales: { x: { time: false } },
      axes: [{ space: 9 * timeOf(0).length + 30, values: (_, ticks) => ticks.map(timeOf) }, {}],
      series: [
        { label: times ? "time" : "row", value: (_, row) => (row === null ? "-" : timeOf(row)) },
        { ...line, label: "observed", stroke: truth },
        { ...line, label: "forecast", stroke: model, width: 2 },
        { ...line, label: "5%", stroke: model, width: 0.5, show: series.ahead.length > 0 },
        { ...line, label: "95%", stroke: model, width: 0.5, show: series.ahead.length > 0 },
      ],
      bands: [{ series: [4, 3], fill: `${model}30` }],
    },
    [rows, rows.map((row) => series.observed[row] ?? null), forecasts, edgeOfBand(1), edgeOfBand(2)],
    plate,
  );
}
