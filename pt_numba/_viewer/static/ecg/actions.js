// Selecting and editing in the ECG, for keys, buttons and the mouse alike.

/** @import {Command, Episode, Stretch} from "../types.js" */
/** @import {Recording} from "../recording.js" */
/** @import {Strip} from "./strip.js" */
import { duration } from "../clock.js";
import { choose } from "../dialogs.js";
import { toast } from "../dom.js";

export const LABEL_KEYS = ["n", "s", "v", "q"];
// Where a missed beat can lie between two others: after the first one's T wave has begun.
const CLEAR_S = { after: 0.22, before: 0.15 };

/** @param {Recording} recording @param {Stretch} stretch @param {(value: string) => void} chosen */
export function askRhythm(recording, { start_s, stop_s }, chosen) {
  choose(`Mark these ${duration(stop_s - start_s)} as`, recording.about.rhythms, chosen);
}

export class Actions {
  /** The end of a selected stretch that stays when it is extended. */
  #anchor_s = 0;

  /** @param {Strip} strip */
  constructor(strip) {
    this.strip = strip;
    this.recording = strip.recording;
    this.rate = strip.recording.about.rate;
  }

  /** The selected beat's time if it is in view. */
  get #selected_s() {
    const { selection, start_s, stop_s } = this.strip;
    const at_s = (selection.sample ?? Number.NaN) / this.rate;
    return at_s >= start_s && at_s <= stop_s ? at_s : null;
  }

  /** The next beat to one side. @param {number} from_s @param {number} way */
  #beside(from_s, way) {
    const { beats } = this.strip.loader.marks;
    const isBeyond = (/** @type {{sample: number}} */ beat) =>
      way * (beat.sample - from_s * this.rate) > 0.5;
    return way > 0 ? beats.find(isBeyond) : beats.findLast(isBeyond);
  }

  /** @param {number | undefined} sample */
  #goTo(sample) {
    if (sample === undefined) return;
    this.strip.select(sample);
    this.strip.reveal(sample / this.rate);
  }

  /** @param {number} way */
  step(way) {
    const from_s = this.#selected_s;
    const beat =
      from_s === null ? this.strip.nearestBeat(this.recording.at_s) : this.#beside(from_s, way);
    this.#goTo(beat?.sample);
  }

  /** @param {number} way */
  async stepToEctopic(way) {
    const from = Math.round((this.#selected_s ?? this.recording.at_s) * this.rate);
    const answer = await this.recording.get("ectopic", { from, way }).catch(this.recording.failed);
    this.#goTo(answer?.sample);
  }

  /** @param {number} anchor_s @param {number} to_s */
  selectBetween(anchor_s, to_s) {
    this.#anchor_s = anchor_s;
    const stretch = { start_s: Math.min(anchor_s, to_s), stop_s: Math.max(anchor_s, to_s) };
    if (stretch.stop_s > stretch.start_s) this.strip.select(null, stretch);
    else this.strip.select(this.strip.nearestBeat(to_s, 0.01)?.sample ?? null);
  }

  /** @param {number} to_s */
  extendTo(to_s) {
    const { sample, stretch } = this.strip.selection;
    this.selectBetween(
      stretch ? this.#anchor_s : sample === null ? to_s : sample / this.rate,
      to_s,
    );
  }

  /** @param {number} way */
  extend(way) {
    const { stretch } = this.strip.selection;
    const from_s = stretch ? stretch.start_s + stretch.stop_s - this.#anchor_s : this.#selected_s;
    if (from_s === null) return this.step(way);
    const beat = this.#beside(from_s, way);
    if (!beat) return;
    this.extendTo(beat.sample / this.rate);
    this.strip.reveal(beat.sample / this.rate);
  }

  /** What is selected, as an edit names it. A key must never change what is out of sight. */
  #chosen() {
    const { selection, start_s, stop_s, loader } = this.strip;
    const { sample, stretch } = selection;
    if (stretch && stretch.stop_s >= start_s && stretch.start_s <= stop_s) return stretch;
    // While the paper is still on its way, the beat cannot be looked up.
    const isThere = this.strip.selectedBeat || !loader.isComplete;
    if (this.#selected_s !== null && isThere) return { beats: [sample] };
    toast("Select a beat first: click it, or press ← or →.");
    return null;
  }

  /** @param {string} value */
  label(value) {
    const chosen = this.#chosen();
    if (chosen) this.recording.edit({ do: "label", value, ...chosen });
  }

  delete() {
    const chosen = this.#chosen();
    if (!chosen || !this.recording.mayEdit()) return;
    const next = this.#selected_s === null ? undefined : this.#beside(this.#selected_s, 1);
    this.recording.edit({ do: "delete", ...chosen });
    this.strip.select(next?.sample ?? null);
  }

  /** @param {object} where */
  async add(where) {
    const answer = await this.recording.edit({ do: "add", ...where });
    if (answer) this.strip.select(answer.added);
  }

  /** In the selected stretch, or in the interval after the selected beat. */
  insert() {
    const { stretch } = this.strip.selection;
    const { scale, duration_s } = this.recording.about;
    const from_s = this.#selected_s;
    if (stretch) return this.add(stretch);
    if (from_s === null) return toast("Select the beat before the gap, or double click the ECG.");
    const next = this.#beside(from_s, 1);
    const stop_s = (next ? next.sample / this.rate : duration_s) - CLEAR_S.before * scale;
    const start_s = from_s + CLEAR_S.after * scale;
    return start_s < stop_s
      ? this.add({ start_s, stop_s })
      : toast("There is no room for a beat.", true);
  }

  /** @param {number} to a sample */
  async move(to) {
    const from = this.strip.selection.sample;
    if (from === null || from === to || !this.recording.mayEdit()) return;
    this.strip.select(to);
    if (!(await this.recording.edit({ do: "move", beats: [from], to }))) this.strip.select(from);
  }

  /** By about 4 ms. @param {number} way */
  nudge(way) {
    const by = Math.max(Math.round(0.004 * this.recording.about.scale * this.rate), 1);
    if (this.#chosen()) this.move(Number(this.strip.selection.sample) + way * by);
  }

  /** @param {string} [value] without one it is asked for */
  rhythm(value) {
    const { stretch } = this.strip.selection;
    if (!stretch) return toast("Select a stretch first: drag on the grid, or press Shift+→.");
    if (!value) return askRhythm(this.recording, stretch, (chosen) => this.rhythm(chosen));
    if (!this.recording.mayEdit()) return;
    this.recording.edit({ do: "rhythm", value, ...stretch });
    this.strip.select(null);
  }

  /** @param {Episode} episode @param {Stretch} ends */
  resize({ kind, start_s, stop_s }, ends) {
    const wanted = { new_start_s: ends.start_s, new_stop_s: ends.stop_s };
    this.recording.edit({ do: "resize", kind, start_s, stop_s, ...wanted });
  }

  /** Of the episode that is being checked, or else of the nearest. @param {"start_s" | "stop_s"} end */
  endHere(end) {
    const { strip } = this;
    const at_s = this.#selected_s;
    if (at_s === null) return toast("Select the beat where the episode begins or ends.");
    const near = strip.episodes().sort((a, b) => Math.abs(a[end] - at_s) - Math.abs(b[end] - at_s));
    const episode = [strip.focus, ...near].find((own) => own && strip.isResizable(own.kind));
    if (episode) this.resize(episode, { ...episode, [end]: at_s });
    else toast("There is no episode here whose ends can be moved.");
  }

  /** @returns {Command[]} */
  commands() {
    const { strip, recording } = this;
    /** Two keys, for back and forth. @type {(keys: string[], title: string, run: (way: number) => unknown) => Command} */
    const both = (keys, title, run) => ({
      keys,
      title,
      run: (key) => run(key === keys[0] ? -1 : 1),
    });
    return [
      both(["←", "→"], "Select the beat before or after", (way) => this.step(way)),
      both(["j", "k"], "The S, V or Q beat before or after", (way) => this.stepToEctopic(way)),
      both(["Shift+←", "Shift+→"], "Select a stretch", (way) => this.extend(way)),
      both(["PageUp", "PageDown"], "Scroll by a screen", (way) =>
        strip.scroll(0.9 * way * strip.width_s),
      ),
      both(["Shift+Space", "Space"], "The same", (way) => strip.scroll(0.9 * way * strip.width_s)),
      both(["Home", "End"], "The recording's start or end", (way) => recording.go(way * 1e9, true)),
      {
        keys: LABEL_KEYS,
        title: "Label the selection",
        run: (key) => this.label(key.toUpperCase()),
      },
      { keys: ["d", "Delete", "Backspace"], title: "Delete its beats", run: () => this.delete() },
      { keys: ["i"], title: "Add a beat after the selected one", run: () => this.insert() },
      both([",", "."], "Move the beat a little", (way) => this.nudge(way)),
      { keys: ["r"], title: "Set the stretch's rhythm", run: () => this.rhythm() },
      { keys: ["x"], title: "Mark the stretch as noise", run: () => this.rhythm("noise") },
      both(["[", "]"], "Begin or end the episode at this beat", (way) =>
        this.endHere(way < 0 ? "start_s" : "stop_s"),
      ),
      {
        keys: ["Escape"],
        title: "Select nothing",
        run: () => Object.assign(strip, { calipers: null }).select(null),
      },
    ];
  }
}
