// A group's beats as a sheet of small strips, from which some can be selected.

/** @import {Recording} from "../recording.js" */
/** @import {Beat, Group} from "../types.js" */
import { setPlace } from "../address.js";
import { LABEL_COLOURS, redrawing } from "../canvas.js";
import { clamp, el, fill } from "../dom.js";
import { coalesced } from "../server.js";
import { CONTEXT, drawSnippets, loadSnippets } from "./snippets.js";

const CELL = { width: 150, height: 95 };

export class Sheet {
  /** @type {Group | undefined} */
  group;
  order = "confidence";
  /** The place in the whole group of the beat that keys act on. */
  cursor = 0;
  /** Samples, of every page. @type {Set<number>} */
  selected = new Set();
  /** @type {Beat[]} */
  beats = [];
  first = 0;
  size = 1;

  /** @param {Recording} recording @param {() => void} changed */
  constructor(recording, changed) {
    this.recording = recording;
    this.changed = changed;
    this.element = el("div", {
      className: "sheet",
      role: "listbox",
      "aria-multiselectable": true,
      "aria-label": "Beats",
    });
    this.load = redrawing(
      this.element,
      coalesced(() => this.#load(), recording.failed),
    );
  }

  /** @param {Group | undefined} group */
  show(group) {
    if (group?.family !== this.group?.family || group?.label !== this.group?.label) {
      this.selected.clear();
      this.cursor = 0;
    }
    this.group = group;
    this.cursor = clamp(this.cursor, 0, (group?.count ?? 1) - 1);
    this.element.ariaBusy = "true";
    this.load();
  }

  async #load() {
    const { recording, element, group, order } = this;
    const columns = clamp(Math.floor(element.clientWidth / CELL.width), 1, 14);
    const rows = clamp(Math.floor(element.clientHeight / CELL.height), 1, 14);
    const count = columns * rows;
    const first = Math.floor(this.cursor / count) * count;
    const query = group && { family: group.family, label: group.label, order, first, count };
    /** @type {Beat[]} */
    const beats = query ? (await recording.get("sheet", query)).beats : [];
    const snippets = await loadSnippets(
      recording,
      beats.map(({ sample }) => sample),
      CONTEXT,
    );
    if (group !== this.group) return;
    Object.assign(this, { beats, first, size: count });
    element.style.gridTemplate = `repeat(${rows}, minmax(0, 1fr)) / repeat(${columns}, minmax(0, 1fr))`;
    const canvases = beats.map(() => el("canvas"));
    fill(element, ...beats.map((beat, at) => this.#cell(beat, at, canvases[at])));
    for (const [at, { label }] of beats.entries()) {
      drawSnippets(canvases[at], recording, [snippets[at]], {
        leads: 2,
        isMarked: true,
        colour: LABEL_COLOURS[label],
      });
    }
    element.ariaBusy = "false";
    this.mark();
  }

  /** @param {Beat} beat @param {number} at @param {HTMLCanvasElement} canvas */
  #cell(beat, at, canvas) {
    const { clock, about } = this.recording;
    const sureness = beat.edited
      ? "edited"
      : beat.confidence
        ? `${Math.round(100 * beat.confidence)} %`
        : "";
    const caption = el(
      "span",
      {},
      el("span", {}, clock.time(beat.sample / about.rate)),
      el("span", {}, sureness),
    );
    const cell = el("div", { className: "cell", role: "option" }, canvas, caption);
    cell.addEventListener("pointerdown", (event) => {
      if (event.button !== 0) return;
      const from = clamp(this.cursor - this.first, 0, this.beats.length - 1);
      this.cursor = this.first + at;
      if (event.shiftKey) this.select(this.beats.slice(Math.min(from, at), Math.max(from, at) + 1));
      else this.toggle();
    });
    cell.addEventListener("pointerenter", (event) => event.buttons === 1 && this.select([beat]));
    cell.addEventListener("dblclick", () => this.openInEcg());
    return cell;
  }

  /** Show the selection and the cursor. */
  mark() {
    for (const [at, cell] of [...this.element.children].entries()) {
      cell.ariaSelected = String(this.selected.has(this.beats[at].sample));
      cell.classList.toggle("cursor", this.first + at === this.cursor);
    }
    this.changed();
  }

  /** @param {Beat[]} beats */
  select(beats) {
    for (const { sample } of beats) this.selected.add(sample);
    this.mark();
  }

  clear() {
    this.selected.clear();
    this.mark();
  }

  toggle() {
    const beat = this.beats[this.cursor - this.first];
    if (beat && !this.selected.delete(beat.sample)) this.selected.add(beat.sample);
    this.mark();
  }

  /** @param {number} by beats */
  move(by) {
    this.cursor = clamp(this.cursor + by, 0, (this.group?.count ?? 1) - 1);
    if (this.cursor < this.first || this.cursor >= this.first + this.size) this.show(this.group);
    else this.mark();
  }

  openInEcg() {
    const beat = this.beats[this.cursor - this.first];
    if (!beat) return;
    setPlace({ view: "ecg", item: beat.sample }, true);
    this.recording.go(beat.sample / this.recording.about.rate);
  }
}
