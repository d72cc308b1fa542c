// Edits on their way to the file. They are sent one at a time, in order.

/** @import {Change} from "./types.js" */
/** @import {ServerError} from "./server.js" */
/** @typedef {{change: Change, savedAt: number, added?: number | null, settle?: (answer: any) => void}} Item */

const REMEMBERED = 300;

export class Outbox {
  /** @type {Item[]} */
  saved = [];
  /** Why the first waiting edit could not be saved. @type {ServerError | null} */
  failure = null;
  #isSending = false;
  #ticks = 0;

  /**
   * @param {string} name of the recording
   * @param {(change: Change) => Promise<any>} send
   * @param {(answer: any, refusal?: ServerError) => void} changed
   */
  constructor(name, send, changed) {
    this.key = `unsaved ${name}`;
    this.send = send;
    this.changed = changed;
    /** Those that a reload interrupted come first. @type {Item[]} */
    this.waiting = JSON.parse(sessionStorage.getItem(this.key) ?? "[]");
  }

  /** Orders the saving of edits and the start of requests. */
  tick() {
    return ++this.#ticks;
  }

  /** The edits that the answer to a request begun at `tick` may lack. @param {number} tick */
  since(tick) {
    return [...this.saved.filter(({ savedAt }) => savedAt > tick), ...this.waiting];
  }

  /** @param {Change} change @returns {Promise<any>} the answer, or null if it is not saved */
  add(change) {
    const id = crypto.getRandomValues(new Uint32Array(3)).join("-");
    return new Promise((settle) => {
      this.waiting.push({ change: { ...change, id }, savedAt: 0, settle });
      this.#note(null);
      this.flush();
    });
  }

  async flush() {
    if (this.#isSending) return;
    this.#isSending = true;
    while (this.waiting.length) {
      const item = this.waiting[0];
      let answer = null;
      let refusal;
      try {
        answer = await this.send(item.change);
        Object.assign(item, { savedAt: this.tick(), added: answer.added });
        this.saved = [...this.saved.slice(-REMEMBERED), item];
      } catch (error) {
        refusal = /** @type {ServerError} */ (error);
        if (!refusal.isRefusal) {
          this.failure = refusal;
          this.#note(null);
          break;
        }
      }
      this.failure = null;
      if (this.waiting[0] === item) this.waiting.shift();
      this.#note(answer, refusal);
      item.settle?.(answer);
    }
    this.#isSending = false;
  }

  discard() {
    for (const item of this.waiting.splice(0)) item.settle?.(null);
    this.failure = null;
    this.#note(null);
  }

  /** @param {any} answer @param {ServerError} [refusal] */
  #note(answer, refusal) {
    sessionStorage.setItem(this.key, JSON.stringify(this.waiting));
    this.changed(answer, refusal);
  }
}
