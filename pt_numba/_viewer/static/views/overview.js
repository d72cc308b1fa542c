// The main figures, and the whole recording at a glance.

/** @import {Recording} from "../recording.js" */
/** @import {View} from "../types.js" */
import { setPlace } from "../address.js";
import { button, capital, el, fill, meter } from "../dom.js";
import { trend } from "../trend.js";
import { isChecked, listsOf } from "./lists.js";

/** @param {Recording} recording @returns {View} */
export function overviewView(recording) {
  const tiles = el("div", { className: "tiles" });
  const entries = el("dl", { className: "entries" });
  const progress = el("div", { className: "kinds" });
  const overall = trend(recording, true, (at_s) => recording.show("ecg", at_s));

  /** @param {string[]} tile @param {number | null | undefined} at_s where its figure is from */
  function drawTile([title, value, remark], at_s) {
    const text = typeof at_s === "number" ? recording.clock.moment(at_s) : remark;
    const parts = [el("span", {}, title), el("strong", {}, value), el("small", {}, text)];
    const content = el("div", {}, ...parts);
    if (typeof at_s !== "number") return el("div", { className: "tile" }, content);
    return button(content, () => recording.show("ecg", at_s), {
      className: "tile",
      title: "Show it",
    });
  }

  /** @param {import("./lists.js").List} list */
  function drawKind({ name, items, count, isBeats }) {
    const done = items.filter(isChecked).length;
    const open = () => {
      setPlace(
        { view: "findings", item: (items.find((item) => !isChecked(item)) ?? items[0]).key },
        true,
      );
      recording.announce("place");
    };
    const words = isBeats ? count.toLocaleString("en") : `${done} of ${count}`;
    const parts = [
      el("span", {}, name),
      isBeats ? el("span") : meter(done / count),
      el("span", {}, words),
    ];
    return button(el("div", {}, ...parts), open);
  }

  /** @type {View["update"]} */
  function update(topic) {
    const { figures } = recording;
    if (!figures || !["figures", "pending"].includes(topic)) return;
    const [lowest, highest] = figures.extremes_s;
    const timeOf = (/** @type {string} */ title) =>
      ({ "Lowest, bpm": lowest, "Highest, bpm": highest })[title];
    fill(tiles, ...figures.tiles.map((tile) => drawTile(tile, timeOf(tile[0]))));
    const rows = [
      ...figures.warnings.map((text) => ["Warning", capital(text)]),
      ...figures.entries,
    ];
    const grave = ["Warning", "VT", "AV block", "HRV caution"];
    fill(
      entries,
      ...rows.map(([term, text]) =>
        el(
          "div",
          { className: grave.includes(term) ? "grave" : "" },
          el("dt", {}, term),
          el("dd", {}, text),
        ),
      ),
    );
    const lists = listsOf(recording);
    fill(
      progress,
      ...lists.map(drawKind),
      !lists.length && el("p", {}, "There is nothing to check."),
    );
    overall.draw();
  }

  update("figures");
  /** @param {string} title @param {string} remark */
  const heading = (title, remark) => el("h2", {}, title, el("small", {}, remark));
  const element = el(
    "div",
    { className: "overview" },
    tiles,
    el(
      "section",
      { className: "wide" },
      heading("Heart rate", "click to see the ECG there"),
      overall.element,
    ),
    el("section", {}, heading("To check", "the gravest first"), progress),
    el(
      "section",
      { className: "all" },
      heading("Summary", "automatic analysis, for research; not a diagnosis"),
      entries,
    ),
  );
  return { element, commands: [], update };
}
