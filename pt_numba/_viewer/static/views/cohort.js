// The recordings of a folder, with how much of each is checked.

/** @import {View} from "../types.js" */
import { el, meter } from "../dom.js";

/**
 * @typedef {object} Row
 * @property {string} name
 * @property {string} source
 * @property {string} state
 * @property {string} problem
 * @property {Record<string, string>} cells
 * @property {number | null} checked
 * @typedef {{folder: string, rows: Row[]}} Cohort
 */

/** It reads 0 or 100 % only when it is. @param {number} fraction */
function percent(fraction) {
  return `${fraction > 0 && fraction < 0.01 ? 1 : Math.floor(100 * fraction)} %`;
}

/** @param {Cohort} cohort @returns {View} */
export function cohortView({ folder, rows }) {
  const columns = [...new Set(rows.flatMap(({ cells }) => Object.keys(cells)))];
  const links = rows.map(({ name, source }) =>
    el("a", { href: `#${new URLSearchParams({ recording: name })}`, title: source }, name),
  );
  const body = rows.map(({ cells, checked, state, problem }, at) => {
    const none = Object.keys(cells).length ? "no findings" : "";
    return el(
      "tr",
      {},
      el("td", {}, links[at]),
      el(
        "td",
        { className: "checked" },
        ...(checked === null ? [none] : [meter(checked), percent(checked)]),
      ),
      ...columns.map((column) => el("td", { className: "number" }, cells[column] ?? "")),
      el("td", { className: problem ? "grave" : "" }, problem || state),
    );
  });
  const head = el(
    "tr",
    {},
    el("th", {}, "Recording"),
    el("th", {}, "Findings checked"),
    ...columns.map((name) => el("th", { className: "number" }, name)),
    el("th", {}, "Results"),
  );
  const done = rows.filter(
    ({ checked, cells }) => "Length" in cells && (checked ?? 1) === 1,
  ).length;
  const title = el(
    "h2",
    {},
    "Recordings",
    el("small", {}, `${done} of ${rows.length} in ${folder} have no finding left to check`),
  );
  /** @param {string} key */
  const step = (key) => {
    const at = links.indexOf(/** @type {HTMLAnchorElement} */ (document.activeElement));
    links[Math.max(at + (key === "↑" ? -1 : 1), 0)]?.focus();
  };
  return {
    element: el("div", { className: "listing" }, title, el("table", {}, head, ...body)),
    commands: [
      { keys: ["↑", "↓"], title: "The recording before or after. Enter opens it", run: step },
    ],
    update() {},
  };
}
