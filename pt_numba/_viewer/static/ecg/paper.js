// Drawing the ECG on its grid, with all that lies over it.

/** @import {Pen} from "../canvas.js" */
/** @import {Beat, Episode, Wave} from "../types.js" */
/** @import {Strip} from "./strip.js" */
import { colourOf, INK, LABEL_COLOURS, MUTED, RATE } from "../canvas.js";
import { duration } from "../clock.js";
import { PX_PER_MM } from "../display.js";
import { capital } from "../dom.js";

export const RIBBON = 17; // the height of each of the two rows of findings
export const LABELS_TOP = 2 * RIBBON + 2;
export const PAPER_TOP = LABELS_TOP + 31;
export const AXIS = 18;
const BY_RATE = ["pause", "discarded_pause", "bradycardia", "tachycardia"];
/** @type {Record<string, string>} */
const WAVE_COLOURS = { P: "#1f8587", QRS: "#7b3fb5", T: "#c96f0a" };
/** @type {Record<string, string>} */
const UNUSABLE_NAMES = {
  missing: "no samples",
  flat: "flat line",
  ventricular: "no beats counted",
};

/** Findings by the rate alone may overlap the others, so they have their own row. @param {string} kind */
export const ribbonTop = (kind) => (BY_RATE.includes(kind) ? 0 : RIBBON + 1);

/** @param {Pen} pen @param {Strip} strip @param {Beat[]} beats those in view, and their neighbours */
export function drawPaper(pen, strip, beats) {
  const { recording, loader } = strip;
  const height = pen.height - AXIS - PAPER_TOP;
  drawGrid(pen, strip, height);
  for (const { kind, start_s, stop_s } of loader.marks.unusable) {
    const [left, right] = [Math.max(strip.x(start_s), 0), Math.min(strip.x(stop_s), pen.width)];
    if (right <= left) continue;
    pen.hatch(strip.x(start_s), right, PAPER_TOP, height);
    const text = `Unusable: ${UNUSABLE_NAMES[kind] ?? kind}`;
    if (right - left > 150)
      pen.text(text, (left + right) / 2, PAPER_TOP + height - 12, { halo: true });
  }
  // A short finding may lie inside a long one, and the one that is being checked lies on top.
  const depth = (/** @type {Episode} */ own) => (strip.isFocus(own) ? 0 : own.stop_s - own.start_s);
  const episodes = strip.episodes().sort((a, b) => depth(b) - depth(a));
  for (const episode of episodes) drawEpisode(pen, strip, episode, height);
  drawSelection(pen, strip, height);
  pen.clipped(0, PAPER_TOP, pen.width, height, () => {
    if (recording.display.chosen.waves) drawWaves(pen, strip, loader.waves?.waves ?? [], height);
    for (const lead of recording.display.chosen.leads) drawLead(pen, strip, lead);
  });
  drawBeats(pen, strip, beats);
  drawCalipers(pen, strip);
  const apart_s = 95 / recording.display.pxPerSecond;
  for (const { at_s, text } of recording.clock.ticks(strip.start_s, strip.stop_s, apart_s)) {
    const x = strip.x(at_s);
    pen.box(Math.round(x), pen.height - AXIS, 1, 4, MUTED);
    if (x > 26 && x < pen.width - 26) pen.text(text, x, pen.height - 7, { size: 10 });
  }
}

/** @param {Pen} pen @param {Strip} strip @param {number} height */
function drawGrid(pen, strip, height) {
  const origin = strip.x(-strip.recording.about.time_of_day_s % 1);
  for (const [apart, colour] of /** @type {const} */ ([
    [PX_PER_MM, "#fcecec"],
    [5 * PX_PER_MM, "#f0bcbc"],
  ])) {
    for (let x = Math.round(origin % apart); x < pen.width; x += apart) {
      pen.box(x, PAPER_TOP, 1, height, colour);
    }
    for (let y = 0; y < height; y += apart) pen.box(0, PAPER_TOP + y, pen.width, 1, colour);
  }
}

/** @param {Pen} pen @param {Strip} strip @param {number} lead */
function drawLead(pen, strip, lead) {
  const { display, about } = strip.recording;
  const { top, baseline } = strip.lane(lead);
  const scale = display.pxPerUnit(lead);
  const y = (/** @type {number} */ value) => baseline - value * scale;
  pen.line(strip.loader.points(lead, strip.start_s, strip.stop_s, strip.x, y), INK);
  const unit = display.isCalibrated(lead)
    ? `${5 / display.chosen.gain} mV a square`
    : "uncalibrated";
  const [first] = display.chosen.leads;
  const isAsFirst = lead !== first && display.isCalibrated(lead) === display.isCalibrated(first);
  const text = about.leads[lead].name.slice(0, 40) + (isAsFirst ? "" : `  ·  ${unit}`);
  pen.text(text, 7, top + 12, { align: "left", colour: INK, halo: true });
}

/** @param {Pen} pen @param {Strip} strip @param {Episode & {status?: string}} episode @param {number} height */
function drawEpisode(pen, strip, episode, height) {
  const { kind, start_s, stop_s, status } = episode;
  const [left, right] = [Math.max(strip.x(start_s), -9), Math.min(strip.x(stop_s), pen.width + 9)];
  const [top, colour] = [ribbonTop(kind), colourOf(kind)];
  const isFocus = strip.isFocus(episode);
  if (isFocus) pen.box(left, PAPER_TOP, right - left, height, colour, 0.07);
  pen.box(left, top, right - left, RIBBON, "white");
  pen.box(left, top, right - left, RIBBON, colour, isFocus ? 1 : 0.18);
  const name = capital(strip.recording.kind(kind)?.name ?? kind);
  const text = `${status === "accepted" ? "✓ " : ""}${name}, ${duration(stop_s - start_s)}`;
  const style = { colour: isFocus ? "white" : INK, bold: isFocus };
  pen.clipped(left, top, right - left - 6, RIBBON, () =>
    pen.text(text, Math.max(left, 0) + 8, top + 9, { ...style, align: "left" }),
  );
  for (const x of [left, right]) {
    if (strip.isResizable(kind)) {
      pen.box(x - 4, top, 8, RIBBON, colour);
      for (const side of [-2, 1]) pen.box(x + side, top + 4, 1, RIBBON - 8, "white");
    }
    pen.line([x, PAPER_TOP, x, PAPER_TOP + height], `${colour}${isFocus ? "" : "77"}`, 1, true);
  }
}

/** @param {Pen} pen @param {Strip} strip @param {number} height */
function drawSelection(pen, strip, height) {
  const { sample, stretch } = strip.selection;
  const tall = height + PAPER_TOP - LABELS_TOP;
  if (stretch) {
    const [left, right] = [strip.x(stretch.start_s), strip.x(stretch.stop_s)];
    pen.box(left, LABELS_TOP, right - left, tall, RATE, 0.13);
    for (const x of [left, right]) pen.box(x - 0.5, LABELS_TOP, 1, tall, RATE);
  } else if (sample !== null) {
    const x = strip.x((strip.movedTo ?? sample) / strip.recording.about.rate);
    pen.box(x - 12, LABELS_TOP, 24, tall, RATE, 0.12);
    pen.box(x - 0.5, PAPER_TOP, 1, height, RATE, 0.5);
  }
}

/** @param {Pen} pen @param {Strip} strip @param {Beat[]} beats */
function drawBeats(pen, strip, beats) {
  const { rate } = strip.recording.about;
  const y = LABELS_TOP + 10;
  for (const [at, beat] of beats.entries()) {
    const x = strip.x(beat.sample / rate);
    const colour = LABEL_COLOURS[beat.label] ?? MUTED;
    const isPlain = beat.label === "N" || !beat.usable;
    pen.box(x - 0.5, PAPER_TOP - 10, 1, 14, colour);
    if (!isPlain) pen.box(x - 8, y - 9, 16, 17, colour);
    const text = beat.usable ? beat.label : `(${beat.label})`;
    pen.text(text, x, y, { colour: isPlain ? colour : "white", size: 13, bold: true });
    if (beat.edited) pen.line([x - 8, y + 10, x + 8, y + 10], INK, 2, beat.unsaved);
    if (at === 0 || (beat.rr_s === null && !beat.edited)) continue;
    const [from, to] = [beats[at - 1].sample / rate, beat.sample / rate];
    // An edited beat's interval may not have been worked out yet.
    const isBroken = strip.loader.marks.unusable.some(
      (own) => own.start_s < to && own.stop_s > from,
    );
    const [left, right] = [Math.max(strip.x(from), 0), Math.min(x, pen.width)];
    if (right - left > 22 && !isBroken) {
      pen.text(String(Math.round(1000 * (to - from))), (left + right) / 2, y + 15, { size: 10 });
    }
  }
}

/** @param {Pen} pen @param {Strip} strip @param {Wave[]} waves @param {number} height */
function drawWaves(pen, strip, waves, height) {
  const foot = PAPER_TOP + height;
  for (const { wave, onset_s, peak_s, end_s } of waves) {
    const [left, right, colour] = [strip.x(onset_s), strip.x(end_s), WAVE_COLOURS[wave]];
    pen.box(left, PAPER_TOP, right - left, height, colour, 0.11);
    pen.box(left, foot - 5, right - left, 5, colour);
    if (peak_s !== null) pen.box(strip.x(peak_s) - 0.5, foot - 10, 1, 5, colour);
    const y = foot - (wave === "QRS" ? 29 : 17);
    pen.text(wave, (left + right) / 2, y, { colour, size: 10, bold: true });
  }
}

/** @param {Pen} pen @param {Strip} strip */
function drawCalipers(pen, strip) {
  if (!strip.calipers) return;
  const { from, to } = strip.calipers;
  const [left, right] = [strip.x(from.at_s), strip.x(to.at_s)];
  const apart = Math.abs(right - left);
  // The legs march on, to show whether later waves keep the same time.
  for (let x = left % apart; apart > 24 && x < pen.width; x += apart) {
    pen.line([x, from.y - 10, x, from.y + 10], `${RATE}99`, 1);
  }
  for (const x of [left, right]) pen.line([x, PAPER_TOP, x, pen.height - AXIS], RATE, 1.2);
  pen.line([left, from.y, right, from.y], RATE, 1.5);
  pen.line([right - 6, to.y, right + 6, to.y], RATE, 1.5);
  const y = Math.max(Math.min(from.y, to.y) - 20, PAPER_TOP + 10);
  pen.text(strip.measurement(), (left + right) / 2, y, {
    colour: RATE,
    size: 12,
    bold: true,
    halo: true,
  });
}
