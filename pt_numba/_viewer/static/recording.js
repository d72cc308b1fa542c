// An open recording: what is known of it, where the reader is, and its edits.

/** @import {About, Change, Figures, Finding, Kind, Topic} from "./types.js" */
/** @import {ServerError} from "./server.js" */
import { place, setPlace } from "./address.js";
import { Clock } from "./clock.js";
import { Display } from "./display.js";
import { clamp, toast } from "./dom.js";
import { Outbox } from "./outbox.js";
import { findingsAfter } from "./pending.js";
import { coalesced, get, post } from "./server.js";

const POLL_MS = 1500;

/** @param {string} name */
export const pathOf = (name) => `recordings/${encodeURIComponent(name)}`;

export class Recording {
  /** @type {Figures | null} */
  figures = null;
  /** When the request for them began. */
  figuresTick = 0;
  /** With the edits that the figures do not hold yet. @type {Finding[]} */
  findings = [];
  /** Why the server cannot answer. */
  trouble = "";
  isWriting = false;
  #changedTick = 0;
  #askedTick = 0;

  /** @param {string} name @param {About} about @param {(topic: Topic) => void} announce */
  constructor(name, about, announce) {
    this.name = name;
    this.about = about;
    this.announce = announce;
    this.status = about.status;
    this.clock = new Clock(about);
    this.display = new Display(about, () => announce("display"));
    this.outbox = new Outbox(
      name,
      (change) => this.#send(change),
      (answer, refusal) => {
        if (refusal) toast(refusal.message, true);
        this.#overlay();
        this.#adopt(answer?.status ?? this.status);
        announce("pending");
      },
    );
    this.loadFigures = coalesced(async () => {
      const tick = this.outbox.tick();
      this.#askedTick = tick;
      this.figures = await this.get("overview");
      this.figuresTick = tick;
      this.#overlay();
      announce("figures");
    }, this.failed);
    this.poll = coalesced(() => this.#poll(), this.failed);
    this.timer = setInterval(this.poll, POLL_MS);
  }

  close() {
    clearInterval(this.timer);
  }

  /** @param {string} topic @param {Record<string, any>} [query] */
  get(topic, query) {
    return get(`${pathOf(this.name)}/${topic}`, query);
  }

  /** @param {string} topic @param {object} body */
  post(topic, body) {
    return post(`${pathOf(this.name)}/${topic}`, body);
  }

  /** @param {ServerError} error */
  failed = (error) => {
    if (error.status === undefined) throw error; // a fault of the page, for the console
    if (error.isRefusal) return toast(error.message, true);
    this.trouble = error.message;
    this.announce("status");
  };

  /** The middle of what is shown. */
  get at_s() {
    return clamp(Number(place("t")) || 0, 0, this.about.duration_s);
  }

  /** @param {number} at_s */
  go(at_s, jump = false) {
    setPlace({ t: Number(clamp(at_s, 0, this.about.duration_s).toFixed(3)) }, jump);
    this.announce("place");
  }

  /** Open a view at a moment. @param {string} view @param {number} at_s */
  show(view, at_s) {
    setPlace({ view, item: null }, true);
    this.go(at_s);
  }

  /** @param {string} kind */
  kind(kind) {
    return /** @type {Kind} */ (this.about.kinds.find((own) => own.kind === kind));
  }

  /** Whether the figures follow from every edit. */
  get isCurrent() {
    return this.figuresTick > this.#changedTick && this.outbox.waiting.length === 0;
  }

  /** Says so if edits cannot be saved now, so that none pile up unseen. */
  mayEdit() {
    const isBlocked = Boolean(this.outbox.failure || this.trouble);
    if (isBlocked) toast("Nothing was changed, since edits cannot be saved now. See above.", true);
    return !isBlocked;
  }

  /** @param {Change} change @returns {Promise<any>} the answer, or null if it is not saved */
  async edit(change) {
    return this.mayEdit() ? this.outbox.add(change) : null;
  }

  async write() {
    if (this.isWriting || !this.mayEdit()) return;
    this.isWriting = true;
    this.announce("status");
    try {
      while (this.outbox.waiting.length && !this.outbox.failure) {
        await new Promise((wake) => setTimeout(wake, 30));
      }
      const { notes } = await this.post("write", {});
      toast(["The tables and the report are written.", ...notes].join(" "));
    } catch (error) {
      const { message } = /** @type {ServerError} */ (error);
      this.about.notices.push(`The tables and the report were not written: ${message}`);
    }
    await this.poll();
    this.isWriting = false;
    this.announce("status");
  }

  /** @param {Change} change */
  #send(change) {
    // Which step is next is known only once the edits before this one have been answered.
    const steps = { undo: this.status.done, redo: this.status.undone }[change.do];
    if (steps) change.step ??= steps.at(-1)?.number;
    return this.post("edit", change);
  }

  async #poll() {
    const tick = this.outbox.tick();
    const status = await this.get("status");
    const wasTroubled = this.trouble !== "";
    this.trouble = "";
    if (this.outbox.failure?.status === 0) this.outbox.flush();
    // An answer that an edit has overtaken is outdated.
    if (this.outbox.since(tick).length === 0) this.#adopt(status, wasTroubled);
    else this.announce("status");
  }

  /** @param {About["status"]} status */
  #adopt(status, reload = false) {
    const hasChanged = reload || status.revision !== this.status.revision;
    this.status = status;
    if (hasChanged) {
      this.#changedTick = this.outbox.tick();
      this.announce("beats");
    }
    // While edits are waiting, figures would be outdated at once, and would hold those up.
    const isDue = this.#askedTick < this.#changedTick;
    if (isDue && this.outbox.waiting.length === 0) this.loadFigures();
    this.announce("status");
  }

  #overlay() {
    const kinds = this.about.kinds.map(({ kind }) => kind);
    const items = this.outbox.since(this.figuresTick);
    this.findings = findingsAfter(this.figures?.findings ?? [], items, kinds);
  }
}
