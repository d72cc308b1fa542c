// The ECG with its tools, as the views of the ECG and of the findings both show it.

/** @import {Recording} from "../recording.js" */
/** @import {Command, Topic} from "../types.js" */
import { Pen, pointOf, RATE, redrawing } from "../canvas.js";
import { duration } from "../clock.js";
import { badge, button, clamp, el, fill } from "../dom.js";
import { trend } from "../trend.js";
import { Actions, LABEL_KEYS } from "./actions.js";
import * as controls from "./controls.js";
import { Loader } from "./loader.js";
import { followPointer } from "./pointer.js";
import { drawRow } from "./row.js";
import { Strip } from "./strip.js";

const AROUND = 5; // screens in the row beneath the strip

/** @param {Strip} strip */
function surroundings(strip) {
  const { recording } = strip;
  const element = el("canvas", {
    className: "around",
    role: "img",
    "aria-label": "The ECG round this",
  });
  const stretch = () => {
    const { duration_s } = recording.about;
    const length_s = Math.min(AROUND * strip.width_s, Math.max(duration_s, strip.width_s));
    const start_s = clamp(recording.at_s - length_s / 2, 0, duration_s - length_s);
    return { start_s, stop_s: start_s + length_s };
  };
  const draw = redrawing(element, () => {
    const [pen, { start_s, stop_s }] = [new Pen(element), stretch()];
    // The main strip is fetched first.
    if (strip.loader.isComplete)
      loader.want(start_s, stop_s, pen.width / (stop_s - start_s), "baseline");
    const [lead] = recording.display.chosen.leads;
    const row = { start_s, stop_s, lead, left: 0, top: 0, height: pen.height };
    const x = drawRow(pen, recording, loader, loader.marks, row);
    const [left, right, foot] = [x(strip.start_s), x(strip.stop_s), pen.height - 1];
    pen.line([left, 1, right, 1, right, foot, left, foot, left, 0], RATE, 2);
  });
  const loader = new Loader(recording, draw, 0.25);
  element.addEventListener("click", (event) => {
    const { start_s, stop_s } = stretch();
    recording.go(start_s + (pointOf(element, event).x / element.clientWidth) * (stop_s - start_s));
  });
  return { element, draw, loader };
}

/** What is selected, and the buttons for it. @param {Strip} strip @param {Actions} actions */
function selectionBar(strip, actions) {
  const element = el("div", { className: "bar selection" });
  const { clock, about } = strip.recording;
  const labels = LABEL_KEYS.map((key) => key.toUpperCase()).map((label) =>
    button(badge(label), () => actions.label(label), {
      title: `Label as ${label}`,
      className: "tight",
    }),
  );
  const tools = [...labels, button("Delete", () => actions.delete(), { key: "d" })];
  const forBeat = [button("Add after", () => actions.insert(), { key: "i" })];
  const forStretch = [
    button("Rhythm", () => actions.rhythm(), { key: "r" }),
    button("Noise", () => actions.rhythm("noise"), { key: "x" }),
  ];
  const words = el("span", { className: "grow words" });
  fill(element, words, ...tools, ...forBeat, ...forStretch);
  const update = () => {
    const { stretch } = strip.selection;
    const beat = strip.selectedBeat;
    let parts = [
      strip.measurement() || "Click a beat, drag a stretch, or double click to add a beat.",
    ];
    if (stretch) {
      parts = [
        `${duration(stretch.stop_s - stretch.start_s)} from ${clock.moment(stretch.start_s, 1)}`,
      ];
    } else if (beat && !strip.calipers) {
      parts = [
        `${beat.label} at ${clock.time(beat.sample / about.rate, 3)}`,
        beat.rr_s === null ? "" : `RR ${Math.round(1000 * beat.rr_s)} ms`,
        beat.edited
          ? "edited"
          : beat.confidence
            ? `${Math.round(100 * beat.confidence)} % sure`
            : "",
        beat.family < 0 ? "" : `family ${beat.family}`,
      ];
    }
    words.textContent = parts.filter(Boolean).join("  ·  ");
    for (const tool of tools) tool.hidden = !(stretch || beat);
    for (const tool of forBeat) tool.hidden = !beat;
    for (const tool of forStretch) tool.hidden = !stretch;
  };
  return { element, update };
}

/** @param {Recording} recording @param {import("../dom.js").Child} [heading] above the strip */
export function bench(recording, heading) {
  const { display } = recording;
  const strip = new Strip(recording, () => {
    selection.update();
    around.draw();
    moment.textContent = recording.clock.moment(recording.at_s);
  });
  const actions = new Actions(strip);
  const [selection, around] = [selectionBar(strip, actions), surroundings(strip)];
  const overall = trend(recording, false, (at_s) => recording.go(at_s, true));
  const moment = el("strong", { className: "grow moment" });
  const tools = el("div", { className: "bar" });
  followPointer(strip, actions);

  /** @param {Topic} topic */
  function update(topic) {
    if (topic === "status") return;
    if (topic === "beats") for (const { loader } of [strip, around]) loader.outdate();
    if (topic === "display") {
      if (!display.chosen.calipers) strip.calipers = null;
      fill(
        tools,
        moment,
        controls.leadControls(display),
        controls.speedControl(display),
        controls.gainControl(display, true),
        controls.filterControl(display),
        controls.switchControl(display, "waves", "Waves", "w"),
        controls.switchControl(display, "calipers", "Calipers", "c"),
      );
    }
    strip.draw();
    overall.draw();
  }

  /** One lead after another, and then all again. */
  function nextLead() {
    const all = [...recording.about.leads.keys()];
    const next = display.chosen.leads.length > 1 ? 0 : display.chosen.leads[0] + 1;
    display.set({ leads: next < all.length ? [next] : all });
  }

  /** They open on the selection, or on the interval after the selected beat. */
  function toggleCalipers() {
    const { sample, stretch } = strip.selection;
    const next = strip.loader.marks.beats.find((beat) => sample !== null && beat.sample > sample);
    const interval = next && [Number(sample), next.sample].map((own) => own / recording.about.rate);
    const ends = stretch ? [stretch.start_s, stretch.stop_s] : interval;
    const y = strip.lane(display.chosen.leads[0]).top + 50;
    if (ends) strip.calipers = { from: { at_s: ends[0], y }, to: { at_s: ends[1], y } };
    display.set({ calipers: !display.chosen.calipers });
  }

  /** @type {Command[]} */
  const commands = [
    ...actions.commands(),
    controls.gainCommand(display),
    {
      keys: ["<", ">"],
      title: "Slower or faster paper",
      run: (key) => display.step("speed", key === "<" ? -1 : 1),
    },
    controls.filterCommand(display),
    { keys: ["l"], title: "One lead after another, then all", run: nextLead },
    {
      keys: ["w"],
      title: "P, QRS and T marks",
      run: () => display.set({ waves: !display.chosen.waves }),
    },
    { keys: ["c"], title: "Calipers, on the selection", run: toggleCalipers },
  ];
  update("display");
  const parts = [overall.element, tools, heading, strip.element, around.element, selection.element];
  return {
    element: el("section", { className: "bench" }, ...parts),
    strip,
    actions,
    commands,
    update,
  };
}
