// Full disclosure: minutes of one lead at once.

/** @import {Recording} from "../recording.js" */
/** @import {Command, Stretch, View} from "../types.js" */
import { Pen, pointOf, RATE, redrawing } from "../canvas.js";
import { duration } from "../clock.js";
import { button, clamp, el, fill, select, toast } from "../dom.js";
import { askRhythm } from "../ecg/actions.js";
import * as controls from "../ecg/controls.js";
import { Loader } from "../ecg/loader.js";
import { drawRow } from "../ecg/row.js";
import { trend } from "../trend.js";

const ROWS = 10;
const ROW_S = [10, 15, 30, 60, 120];
const LEFT = 62;

/** @param {Recording} recording @returns {View} */
export function pageView(recording) {
  const { about, clock, display } = recording;
  const element = el("canvas", { className: "page", role: "img", "aria-label": "A page of ECG" });
  const tools = el("div", { className: "bar" });
  const words = el("span", { className: "grow words" });
  const overall = trend(recording, false, (at_s) => recording.go(at_s, true));
  /** From where it was begun to where it ends now. @type {[number, number] | null} */
  let selected = null;
  const page_s = () => ROWS * display.chosen.row_s;
  const start_s = () =>
    Math.floor(Math.min(recording.at_s, about.duration_s - 0.01) / page_s()) * page_s();
  /** @returns {Stretch | null} */
  const stretch = () =>
    selected && { start_s: Math.min(...selected), stop_s: Math.max(...selected) };

  const draw = redrawing(element, () => {
    const pen = new Pen(element);
    const { row_s, pageLead: lead, filter } = display.chosen;
    const [first_s, height, chosen] = [start_s(), pen.height / ROWS, stretch()];
    loader.want(first_s, first_s + page_s(), (pen.width - LEFT) / row_s, filter);
    const { marks } = loader;
    for (let row = 0; row < ROWS && first_s + row * row_s < about.duration_s; row++) {
      const [from_s, top] = [first_s + row * row_s, row * height];
      const place = { start_s: from_s, stop_s: from_s + row_s, lead, left: LEFT, top, height };
      const x = drawRow(pen, recording, loader, marks, place);
      pen.text(clock.time(from_s), LEFT - 8, top + 0.6 * height, { align: "right" });
      const shaded = chosen ?? {
        start_s: recording.at_s - row_s / 800,
        stop_s: recording.at_s + row_s / 800,
      };
      const [left, right] = [Math.max(x(shaded.start_s), LEFT), x(shaded.stop_s)];
      if (right > left) pen.box(left, top, right - left, height, RATE, chosen ? 0.16 : 0.5);
    }
    words.textContent = chosen
      ? `${duration(chosen.stop_s - chosen.start_s)} from ${clock.moment(chosen.start_s)}`
      : "Click to see the ECG there, or drag a stretch to set its rhythm.";
    for (const tool of stretchTools) tool.hidden = !chosen;
    moment.textContent = `${clock.moment(first_s)} to ${clock.time(Math.min(first_s + page_s(), about.duration_s))}`;
    element.ariaBusy = String(!loader.isComplete);
  });
  const loader = new Loader(recording, draw, 0);

  /** @param {string} [value] without one it is asked for */
  function mark(value) {
    const chosen = stretch();
    if (!chosen) return toast("Select a stretch first: drag, or hold Shift with the arrow keys.");
    if (!value) return askRhythm(recording, chosen, mark);
    if (!recording.mayEdit()) return;
    selected = null;
    recording.edit({ do: "rhythm", value, ...chosen });
  }

  const moment = el("strong", { className: "grow moment" });
  const stretchTools = [
    button("Rhythm", () => mark(), { key: "r" }),
    button("Noise", () => mark("noise"), { key: "x" }),
  ];

  /** @param {MouseEvent} event */
  function timeOf(event) {
    const { x, y } = pointOf(element, event);
    const row = clamp(Math.floor((y / element.clientHeight) * ROWS), 0, ROWS - 1);
    const along = clamp((x - LEFT) / (element.clientWidth - LEFT), 0, 1);
    return Math.min(start_s() + (row + along) * display.chosen.row_s, about.duration_s);
  }

  /** @type {{at_s: number, hasMoved: boolean} | null} */
  let held = null;
  element.addEventListener("pointerdown", (event) => {
    if (event.button !== 0) return;
    element.setPointerCapture(event.pointerId);
    held = { at_s: event.shiftKey && selected ? selected[0] : timeOf(event), hasMoved: false };
  });
  for (const type of /** @type {const} */ (["pointermove", "pointerup"])) {
    element.addEventListener(type, (event) => {
      if (!held) return;
      held.hasMoved ||= Math.abs(timeOf(event) - held.at_s) > display.chosen.row_s / 250;
      if (held.hasMoved) selected = [held.at_s, timeOf(event)];
      draw();
      if (type === "pointermove") return;
      if (!held.hasMoved) recording.show("ecg", held.at_s);
      held = null;
    });
  }

  /** @param {string} key */
  function moveCursor(key) {
    const rows = { "←": -1 / 30, "→": 1 / 30, "↑": -1, "↓": 1 }[key.slice(-1)] ?? 0;
    const from_s = recording.at_s;
    recording.go(from_s + rows * display.chosen.row_s);
    selected = key.startsWith("Shift") ? [selected?.[0] ?? from_s, recording.at_s] : null;
  }

  /** @param {number} way */
  const turn = (way) => recording.go(recording.at_s + way * page_s());
  /** @param {number} way */
  const zoom = (way) =>
    display.set({
      row_s: ROW_S[ROW_S.indexOf(display.chosen.row_s) + way] ?? display.chosen.row_s,
    });
  const arrows = ["←", "→", "↑", "↓"];
  /** @type {Command[]} */
  const commands = [
    {
      keys: ["PageUp", "PageDown", "Space"],
      title: "The page before or after",
      run: (key) => turn(key === "PageUp" ? -1 : 1),
    },
    { keys: arrows, title: "Move the cursor", run: moveCursor },
    { keys: arrows.map((key) => `Shift+${key}`), title: "Select a stretch", run: moveCursor },
    {
      keys: ["Enter"],
      title: "The ECG at the cursor",
      run: () => recording.show("ecg", recording.at_s),
    },
    { keys: ["r"], title: "Set the stretch's rhythm", run: () => mark() },
    { keys: ["x"], title: "Mark the stretch as noise", run: () => mark("noise") },
    { keys: ["Escape"], title: "Select nothing", run: () => moveCursor("") },
    {
      keys: ["<", ">"],
      title: "More or less time on a page",
      run: (key) => zoom(key === "<" ? 1 : -1),
    },
    {
      keys: ["l"],
      title: "The next lead",
      run: () => display.set({ pageLead: (display.chosen.pageLead + 1) % about.leads.length }),
    },
    controls.gainCommand(display),
    controls.filterCommand(display),
  ];

  /** @type {View["update"]} */
  function update(topic) {
    if (topic === "status") return;
    if (topic === "beats") loader.outdate();
    if (topic === "display") {
      const { pageLead, row_s } = display.chosen;
      fill(
        tools,
        moment,
        button("Earlier", () => turn(-1), { key: "PgUp" }),
        button("Later", () => turn(1), { key: "PgDn" }),
        select(
          "Lead",
          about.leads.map(({ name }, at) => [at, name]),
          pageLead,
          (at) => display.set({ pageLead: Number(at) }),
        ),
        select(
          "Time in a row",
          ROW_S.map((own) => [own, `${own} s a row`]),
          row_s,
          (own) => display.set({ row_s: Number(own) }),
        ),
        controls.gainControl(display, false),
        controls.filterControl(display),
      );
    }
    draw();
    overall.draw();
  }

  update("display");
  const foot = el("div", { className: "bar selection" }, words, ...stretchTools);
  return {
    element: el("section", { className: "bench" }, overall.element, tools, element, foot),
    commands,
    update,
    reveal: ({ at_s }) => recording.go(at_s),
  };
}
