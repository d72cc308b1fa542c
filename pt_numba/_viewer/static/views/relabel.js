// Before many beats are relabelled or deleted: what that would change.

/** @import {Recording} from "../recording.js" */
/** @import {Beat, Change} from "../types.js" */
import { LABEL_COLOURS } from "../canvas.js";
import { confirm } from "../dialogs.js";
import { badge, counted, el } from "../dom.js";
import { CONTEXT, drawSnippets, loadSnippets } from "./snippets.js";

/** @param {Recording} recording @param {Change} change @param {() => void} done */
export async function proposeChange(recording, change, done) {
  /** @type {{labels: Record<string, number>, sure: number, surest: Beat[], changes: string[][], revision: string}} */
  const { labels, sure, surest, changes, revision } = await recording.post("preview", change);
  const snippets = await loadSnippets(
    recording,
    surest.map(({ sample }) => sample),
    CONTEXT,
  );
  const total = counted(
    Object.values(labels).reduce((sum, count) => sum + count),
    "beat",
  );
  const fate = (/** @type {string} */ label) =>
    change.do === "delete"
      ? [" deleted"]
      : label === change.value
        ? [" confirmed"]
        : [" → ", badge(change.value)];
  const tally = Object.entries(labels).map(([label, count]) =>
    el("li", {}, `${count.toLocaleString("en")} `, badge(label), ...fate(label)),
  );
  const canvases = surest.map(() => el("canvas"));
  const strips = surest.map(({ label, sample }, at) =>
    el(
      "div",
      { className: "cell" },
      canvases[at],
      el("span", {}, badge(label), recording.clock.time(sample / recording.about.rate)),
    ),
  );
  const rows = changes.map((cells) => el("tr", {}, ...cells.map((cell) => el("td", {}, cell))));
  const head = el("tr", {}, ...["Figure", "Now", "Afterwards"].map((name) => el("th", {}, name)));
  const caution = `Look first: the present label of ${counted(sure, "beat")} among them is at least 90 % sure.`;
  confirm(
    change.do === "delete" ? `Delete ${total}?` : `Label ${total} ${change.value}?`,
    change.do === "delete" ? "Delete" : "Relabel",
    () => {
      recording.edit({ ...change, revision });
      done();
    },
    el("ul", { className: "tally" }, ...tally),
    sure > 0 && el("p", { className: "grave" }, caution),
    el(
      "div",
      { className: "beside" },
      sure > 0 && el("div", { className: "surest" }, ...strips),
      rows.length ? el("table", {}, head, ...rows) : el("p", {}, "No main figure would change."),
    ),
  );
  for (const [at, { label }] of surest.entries()) {
    drawSnippets(canvases[at], recording, [snippets[at]], {
      leads: 2,
      isMarked: true,
      colour: LABEL_COLOURS[label],
    });
  }
}
