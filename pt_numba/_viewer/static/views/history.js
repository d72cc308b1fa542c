// The steps in the file of edits, the latest first.

/** @import {Recording} from "../recording.js" */
/** @import {Step, View} from "../types.js" */
import { button, capital, counted, el, fill } from "../dom.js";

/** @param {Recording} recording @returns {View} */
export function historyView(recording) {
  const element = el("div", { className: "listing" });
  let drawn = "none";

  /** @param {Step} step @param {boolean} isUndone */
  function row({ number, words, at_s, edits }, isUndone) {
    const link = button(recording.clock.moment(at_s), () => recording.show("ecg", at_s), {
      className: "link",
    });
    const cells = [
      number,
      capital(words),
      link,
      edits.toLocaleString("en"),
      isUndone ? "undone" : "applies",
    ];
    return el(
      "tr",
      { className: isUndone ? "undone" : "" },
      ...cells.map((cell) => el("td", {}, cell)),
    );
  }

  function update() {
    const { done, undone, steps, typed, revision } = recording.status;
    if (revision === drawn) return;
    drawn = revision;
    const rows = [
      ...undone.map((step) => row(step, true)),
      ...done.toReversed().map((step) => row(step, false)),
    ];
    const head = el(
      "tr",
      {},
      ...["Step", "Edit", "At", "Rows", "State"].map((name) => el("th", {}, name)),
    );
    fill(
      element,
      el("h2", {}, "Edits", el("small", {}, recording.about.edits_file)),
      rows.length ? el("table", {}, head, ...rows) : el("p", {}, "No step has been made yet."),
      steps > done.length &&
        el("p", {}, `The file holds ${counted(steps - done.length, "earlier step")}.`),
      typed > 0 && el("p", {}, `Undo leaves the ${counted(typed, "row")} typed into the file.`),
    );
  }

  update();
  return { element, commands: [], update };
}
