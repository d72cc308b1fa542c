// The samples and marks of a stretch, fetched as the reader moves.

/** @import {Recording} from "../recording.js" */
/** @import {Marks, Wave} from "../types.js" */
import { marksAfter } from "../pending.js";
import { coalesced } from "../server.js";

/** @typedef {{start: number, stop: number}} Range in samples */
/** @typedef {Range & {step: number, filter: string}} Request */

/** @param {Range | null} held @param {Range} wanted */
const covers = (held, wanted) =>
  held !== null && held.start <= wanted.start && held.stop >= wanted.stop;

export class Loader {
  /** @type {(Request & {leads: Float32Array[]}) | null} */
  trace = null;
  /** @type {(Range & {waves: Wave[], tick: number}) | null} */
  waves = null;
  /** @type {(Range & {marks: Marks, tick: number}) | null} */
  #marks = null;
  /** @type {Request} */
  #wanted = { start: 0, stop: 0, step: 1, filter: "none" };
  /** What was asked for before this tick is outdated. */
  #outdated = 0;

  /**
   * @param {Recording} recording @param {() => void} arrived
   * @param {number} spare how many times the stretch is fetched on each side, for scrolling
   */
  constructor(recording, arrived, spare) {
    this.recording = recording;
    const widened = () => {
      const { start, stop } = this.#wanted;
      const more = Math.round((stop - start) * spare);
      return { start: start - more, stop: stop + more };
    };
    /** @param {() => boolean} isThere @param {(range: Range, tick: number) => Promise<void>} load */
    const fetching = (isThere, load) =>
      coalesced(async () => {
        if (isThere() || recording.trouble) return;
        await load(widened(), recording.outbox.tick());
        // Samples and marks come within moments of each other, and one drawing serves both.
        if (this.#hasTrace === this.#isFresh(this.#marks)) arrived();
        else setTimeout(() => this.isComplete || arrived(), 40);
      }, recording.failed);
    this.loadTrace = fetching(
      () => this.#hasTrace,
      async (range) => {
        const request = { ...this.#wanted, ...range };
        const values = await recording.get("samples", request);
        const size = values.length / recording.about.leads.length;
        const leads = recording.about.leads.map((_, at) =>
          values.subarray(at * size, (at + 1) * size),
        );
        this.trace = { ...request, leads };
      },
    );
    this.loadMarks = fetching(
      () => this.#isFresh(this.#marks),
      async (range, tick) => {
        this.#marks = { ...range, tick, marks: await recording.get("marks", range) };
      },
    );
    this.loadWaves = fetching(
      () => this.#isFresh(this.waves),
      async (range, tick) => {
        this.waves = { ...range, tick, ...(await recording.get("waves", range)) };
      },
    );
  }

  /** @param {number} start_s @param {number} stop_s @param {number} pxPerSecond @param {string} filter */
  want(start_s, stop_s, pxPerSecond, filter) {
    const { rate } = this.recording.about;
    const step = Math.max(Math.floor(rate / pxPerSecond / devicePixelRatio / 2), 1);
    this.#wanted = {
      start: Math.floor(start_s * rate),
      stop: Math.ceil(stop_s * rate),
      step,
      filter,
    };
    this.loadTrace();
    this.loadMarks();
  }

  outdate() {
    this.#outdated = this.recording.outbox.tick();
  }

  get #hasTrace() {
    const { step, filter } = this.#wanted;
    return (
      covers(this.trace, this.#wanted) && this.trace?.step === step && this.trace.filter === filter
    );
  }

  /** @param {(Range & {tick: number}) | null} held */
  #isFresh(held) {
    return covers(held, this.#wanted) && Number(held?.tick) > this.#outdated;
  }

  get isComplete() {
    return this.#hasTrace && this.#isFresh(this.#marks);
  }

  /** With the edits that are on their way. @returns {Marks} */
  get marks() {
    if (!this.#marks) return { beats: [], unusable: [], noise: [] };
    const { outbox, about } = this.recording;
    return marksAfter(this.#marks.marks, outbox.since(this.#marks.tick), about.rate);
  }

  /**
   * One lead as points for `Pen.line`.
   * @param {number} lead @param {number} start_s @param {number} stop_s
   * @param {(at_s: number) => number} x @param {(value: number) => number} y
   */
  points(lead, start_s, stop_s, x, y) {
    if (!this.trace) return [];
    const { start, step, leads } = this.trace;
    const { rate } = this.recording.about;
    const last = Math.min(Math.ceil((stop_s * rate - start) / step), leads[lead].length - 1);
    const points = [];
    for (let at = Math.max(Math.floor((start_s * rate - start) / step), 0); at <= last; at++) {
      points.push(x((start + at * step + (step - 1) / 2) / rate), y(leads[lead][at]));
    }
    return points;
  }
}
