// The ECG round the reader's place: its geometry, and what is selected in it.

/** @import {Recording} from "../recording.js" */
/** @import {Episode, Stretch} from "../types.js" */
import { Pen, redrawing } from "../canvas.js";
import { clamp, el } from "../dom.js";
import { Loader } from "./loader.js";
import { AXIS, drawPaper, PAPER_TOP } from "./paper.js";

/** @typedef {{at_s: number, y: number}} Point */

export class Strip {
  /** A stretch goes before the beat. @type {{sample: number | null, stretch: Stretch | null}} */
  selection = { sample: null, stretch: null };
  /** The finding that is being checked. @type {Episode | null} */
  focus = null;
  /** @type {{from: Point, to: Point} | null} */
  calipers = null;
  /** Where a mark is being dragged to. @type {number | null} */
  movedTo = null;
  /** An episode whose end is being dragged, and its new ends. @type {{old: Episode, ends: Stretch} | null} */
  resized = null;

  /** @param {Recording} recording @param {() => void} drawn */
  constructor(recording, drawn) {
    this.recording = recording;
    this.element = el("canvas", { className: "paper", role: "img" });
    this.draw = redrawing(this.element, () => {
      this.#draw();
      drawn();
    });
    this.loader = new Loader(recording, this.draw, 1);
  }

  get width_s() {
    return this.element.clientWidth / this.recording.display.pxPerSecond;
  }

  /** At either end of the recording the paper stops, and the place is off its middle. */
  get start_s() {
    const last_s = this.recording.about.duration_s - this.width_s;
    return clamp(this.recording.at_s - this.width_s / 2, 0, last_s);
  }

  get stop_s() {
    return this.start_s + this.width_s;
  }

  /** Those of the last drawing, since asking the layout for each sample would be slow. */
  #drawn = { start_s: 0, pxPerSecond: 1 };

  /** @param {number} at_s */
  x = (at_s) => (at_s - this.#drawn.start_s) * this.#drawn.pxPerSecond;

  /** @param {number} x */
  timeAt(x) {
    const { display, about } = this.recording;
    return clamp(this.start_s + x / display.pxPerSecond, 0, about.duration_s);
  }

  /** @param {number} lead */
  lane(lead) {
    const { leads } = this.recording.display.chosen;
    const height = (this.element.clientHeight - PAPER_TOP - AXIS) / leads.length;
    const top = PAPER_TOP + leads.indexOf(lead) * height;
    return { top, height, baseline: top + 0.56 * height };
  }

  /** @param {number} y */
  leadAt(y) {
    const { leads } = this.recording.display.chosen;
    return leads.findLast((lead) => this.lane(lead).top <= y) ?? leads[0];
  }

  /** @param {number} by_s */
  scroll(by_s) {
    const half = this.width_s / 2;
    this.recording.go(
      clamp(this.start_s + half + by_s, half, this.recording.about.duration_s - half),
    );
  }

  /** Scroll only if the moment is not well in view. @param {number} at_s */
  reveal(at_s) {
    const margin_s = this.width_s / 12;
    if (at_s < this.start_s + margin_s || at_s > this.stop_s - margin_s) this.recording.go(at_s);
  }

  /** @param {number | null} sample @param {Stretch | null} [stretch] */
  select(sample, stretch = null) {
    this.selection = { sample, stretch };
    this.draw();
  }

  get selectedBeat() {
    return this.loader.marks.beats.find(({ sample }) => sample === this.selection.sample);
  }

  /** @param {number} at_s */
  nearestBeat(at_s, reach_s = Number.POSITIVE_INFINITY) {
    const { rate } = this.recording.about;
    const away = (/** @type {{sample: number}} */ beat) => Math.abs(beat.sample / rate - at_s);
    const near = this.loader.marks.beats.filter((beat) => away(beat) <= reach_s);
    return near.sort((a, b) => away(a) - away(b)).at(0);
  }

  /** The findings in view, and the noise that the reader has marked. @returns {Episode[]} */
  episodes() {
    const { start_s, stop_s, resized } = this;
    /** @param {Episode} own */
    const isDragged = (own) =>
      own.kind === resized?.old.kind && own.start_s === resized.old.start_s;
    return [...this.recording.findings, ...this.loader.marks.noise]
      .map((own) => (isDragged(own) ? { ...own, ...resized?.ends } : own))
      .filter((own) => own.stop_s >= start_s && own.start_s <= stop_s);
  }

  /** @param {Episode} episode */
  isFocus({ kind, start_s }) {
    return this.focus?.kind === kind && this.focus.start_s === start_s;
  }

  /** @param {string} kind */
  isResizable(kind) {
    return kind === "noise" || this.recording.kind(kind).resizable;
  }

  measurement() {
    if (!this.calipers) return "";
    const { from, to } = this.calipers;
    const { display } = this.recording;
    const [seconds, lead] = [Math.abs(to.at_s - from.at_s), this.leadAt(from.y)];
    const millivolts = ((from.y - to.y) / display.pxPerUnit(lead)) * display.perUnit(lead);
    return [
      `${Math.round(1000 * seconds)} ms`,
      seconds > 0.05 * this.recording.about.scale && `${Math.round(60 / seconds)} bpm`,
      display.isCalibrated(lead) && from.y !== to.y && `${millivolts.toFixed(2)} mV`,
    ]
      .filter(Boolean)
      .join("  ·  ");
  }

  #draw() {
    const { recording, loader, start_s, stop_s } = this;
    const { pxPerSecond, chosen } = recording.display;
    this.#drawn = { start_s, pxPerSecond };
    loader.want(start_s, stop_s, pxPerSecond, chosen.filter);
    if (chosen.waves) loader.loadWaves();
    const { beats } = loader.marks;
    const { rate } = recording.about;
    const isShown = (/** @type {number} */ at) =>
      (beats[at + 1] ?? beats[at]).sample / rate >= start_s &&
      (beats[at - 1] ?? beats[at]).sample / rate <= stop_s;
    const shown = beats.filter((_, at) => isShown(at));
    drawPaper(new Pen(this.element), this, shown);
    const labels = shown.map(({ label }) => label).join("");
    Object.assign(this.element, {
      ariaLabel: `ECG from ${recording.clock.moment(start_s)}, with the beats ${labels}`,
      ariaBusy: String(!loader.isComplete),
    });
    Object.assign(this.element.dataset, { start: start_s, scale: pxPerSecond, labels });
  }
}
