import { MessageDiagram } from "./diagram.js";
import { Explorer } from "./explorer.js";
import { ReplayPlayer } from "./replay.js";
import { makeSortable, noteHiddenRows } from "./tables.js";

document.querySelectorAll("table").forEach(makeSortable);
document.querySelectorAll(".rows").forEach((box) => box.after(noteHiddenRows(box)));

// A scenario's page has only tables.
const json = document.getElementById("data")?.textContent;
if (json) {
  /** @type {ReportData} */
  const data = JSON.parse(json);
  new Explorer(data);
  if (data.replay) {
    new ReplayPlayer(data, data.replay);
  }
  if (data.diagram) {
    new MessageDiagram(data.diagram, data.replay?.events ?? []);
  }
  document.body.classList.add("scripted");
}
