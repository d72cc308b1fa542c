// The rate over the whole recording, with its findings and unusable time. A click goes there.

/** @import {Recording} from "./recording.js" */
/** @import {Trend} from "./types.js" */
import * as canvas from "./canvas.js";
import { clamp, el } from "./dom.js";

const { LANES, PANEL, RATE, UNUSABLE } = canvas;
const LANE = 14;
const BARS = 24;

/**
 * @param {Recording} recording
 * @param {boolean} isLarge with a named row for each kind of finding
 * @param {(at_s: number) => void} chosen
 */
export function trend(recording, isLarge, chosen) {
  const { about, clock } = recording;
  const className = isLarge ? "trend large" : "trend";
  const element = el("canvas", { className, role: "img", "aria-label": "Heart rate over time" });
  const left = isLarge ? 86 : 34;
  const width = () => element.clientWidth - left - 26;
  /** @param {number} at_s */
  const x = (at_s) => left + (at_s / about.duration_s) * width();
  /** @param {MouseEvent} event */
  const timeOf = (event) =>
    clamp((canvas.pointOf(element, event).x - left) / width(), 0, 1) * about.duration_s;
  /** @type {number | null} */
  let pointed_s = null;
  /** @type {{name: string, colour: string, spans: number[][], y: number}[]} */
  let lanes = [];
  /** The picture without its cursors, which move far more often. */
  const still = { image: el("canvas"), made: /** @type {unknown[]} */ ([]) };
  const axis = isLarge && about.days.length > 1 ? 30 : 17;

  /** @param {canvas.Pen} pen @param {Trend} data @param {number} bottom */
  function drawRate(pen, data, bottom) {
    const known = (data.max ?? data.mean).filter((bpm) => bpm !== null).sort((a, b) => a - b);
    const { bradycardia_bpm: slow, tachycardia_bpm: fast } = about.limits;
    const top = Math.max(known[Math.floor(known.length * 0.998)] ?? 0, fast) * 1.1;
    /** @param {number | null} bpm */
    const y = (bpm) => (bpm === null ? Number.NaN : bottom - Math.min(bpm / top, 1) * (bottom - 6));
    const step =
      [20, 50, 100, 200, 500].find((own) => (own / top) * bottom > (isLarge ? 20 : 11)) ?? 1000;
    for (let bpm = step; bpm < top; bpm += step) {
      pen.box(left, Math.round(y(bpm)), width(), 1, "#e6eaee");
      pen.text(String(bpm), left - 6, y(bpm), { align: "right", size: 10 });
    }
    const column = Math.max(width() / data.at_s.length, 1);
    for (const [at, at_s] of data.at_s.entries()) {
      if (data.mean[at] === null) continue;
      if (data.min && data.max) {
        const high = y(data.max[at]);
        pen.box(x(at_s) - column / 2, high, column, y(data.min[at]) - high, canvas.RANGE);
      } else pen.box(x(at_s) - 0.8, y(data.mean[at]) - 0.8, 1.6, 1.6, RATE, 0.75);
    }
    if (data.min)
      pen.line(
        data.at_s.flatMap((at_s, at) => [x(at_s), y(data.mean[at])]),
        RATE,
      );
    if (!isLarge) return;
    pen.text("bpm", 26, bottom / 2);
    for (const [bpm, kind] of /** @type {const} */ ([
      [slow, "bradycardia"],
      [fast, "tachycardia"],
    ])) {
      pen.line([left, y(bpm), left + width(), y(bpm)], canvas.colourOf(kind), 1, true);
    }
  }

  /** @param {canvas.Pen} pen @param {Trend} data @param {number} top */
  function drawEctopy(pen, data, top) {
    for (const [row, [label, counts]] of Object.entries(data.ectopy).entries()) {
      const base = top + (row + 1) * BARS - 2;
      const most = Math.max(...counts, 1);
      const bar = width() / counts.length;
      pen.box(left, base - BARS + 3, width(), BARS - 3, PANEL);
      pen.text(`${label} beats`, left - 6, base - 10, { align: "right" });
      for (const [at, count] of counts.entries()) {
        const height = Math.ceil((count / most) * (BARS - 3));
        pen.box(left + at * bar, base - height, bar, height, canvas.LABEL_COLOURS[label]);
      }
    }
  }

  /** @param {canvas.Pen} pen @param {Trend} data */
  function drawStill(pen, data) {
    const found = LANES.map(({ name, colour, kinds }) => {
      const own = recording.findings.filter(({ kind }) => kinds.includes(kind));
      return { name, colour, spans: own.map(({ start_s, stop_s }) => [start_s, stop_s]) };
    }).filter(({ spans }) => spans.length);
    const rows = [...found, { name: "Unusable", colour: UNUSABLE, spans: data.unusable }];
    const foot = pen.height - axis;
    const bottom = foot - (isLarge ? rows.length * LANE + 2 * BARS + 4 : 8);
    lanes = rows.map((row, at) => ({ ...row, y: bottom + (isLarge ? 4 + at * LANE : 1) }));
    for (const [start_s, stop_s] of data.unusable) {
      pen.box(x(start_s), 4, Math.max(x(stop_s) - x(start_s), 0.5), bottom - 4, UNUSABLE, 0.25);
    }
    drawRate(pen, data, bottom);
    // In the small trend all share one row, with the gravest on top.
    for (const { name, colour, spans, y } of lanes.toReversed()) {
      const height = isLarge ? LANE - 3 : 6;
      if (isLarge || name === "Unusable") pen.box(left, y, width(), height, PANEL);
      if (isLarge) pen.text(name, left - 6, y + 6, { align: "right" });
      for (const [a, b] of spans) pen.box(x(a), y, Math.max(x(b) - x(a), 1.5), height, colour);
    }
    if (isLarge) drawEctopy(pen, data, foot - 2 * BARS);
    let day = "";
    for (const { at_s, text } of clock.ticks(
      0,
      about.duration_s,
      (90 * about.duration_s) / width(),
    )) {
      const isNewDay = day !== clock.day(at_s);
      const isMidnight = text === "00:00" && clock.day(at_s) !== "";
      day = clock.day(at_s);
      pen.box(x(at_s), foot, 1, 3, canvas.MUTED);
      pen.text(isMidnight && !isLarge ? day : text, x(at_s), foot + 10, { size: 10 });
      if (isLarge && isNewDay) pen.text(day, x(at_s), foot + 23, { size: 10 });
    }
  }

  const draw = canvas.redrawing(element, () => {
    const kinds = new Set(recording.findings.map(({ kind }) => kind));
    const rows = LANES.filter((lane) => lane.kinds.some((kind) => kinds.has(kind))).length;
    element.style.setProperty("--lanes", `${rows * LANE}px`);
    const pen = new canvas.Pen(element);
    if (!recording.figures) return;
    const made = [recording.findings, element.width, element.height];
    if (made.every((own, at) => own === still.made[at])) {
      pen.context.drawImage(still.image, 0, 0, pen.width, pen.height);
    } else {
      drawStill(pen, recording.figures.trend);
      Object.assign(still.image, { width: element.width, height: element.height });
      still.image.getContext("2d")?.drawImage(element, 0, 0);
      still.made = made;
    }
    if (!isLarge) {
      pen.box(x(recording.at_s) - 1, 0, 2, pen.height - axis, canvas.INK);
      pen.box(x(recording.at_s) - 4, 0, 8, 4, canvas.INK);
    }
    if (pointed_s !== null) {
      const isLate = pointed_s > about.duration_s / 2;
      pen.box(x(pointed_s), 0, 1, pen.height - axis, canvas.MUTED);
      const style = { colour: canvas.INK, halo: true };
      const at = x(pointed_s) + (isLate ? -7 : 7);
      pen.text(clock.moment(pointed_s), at, 11, { ...style, align: isLate ? "right" : "left" });
    }
  });

  element.addEventListener("pointermove", (event) => {
    pointed_s = timeOf(event);
    draw();
  });
  element.addEventListener("pointerleave", () => {
    pointed_s = null;
    draw();
  });
  element.addEventListener("click", (event) => {
    // A pixel is over a minute of a day, so a click on a short finding means that very finding.
    const point = canvas.pointOf(element, event);
    const rows = lanes.filter(({ y }) => point.y >= y - 1 && point.y < y + LANE - 1);
    const near = rows.flatMap(({ spans }) => spans).find(([a]) => Math.abs(x(a) - point.x) < 3);
    chosen(near ? near[0] : timeOf(event));
  });
  return { element, draw };
}
