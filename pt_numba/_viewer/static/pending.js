// Edits are drawn at once, over the server's last answer, until a newer one holds them.

/** @import {Beat, Finding, Marks} from "./types.js" */
/** @import {Item} from "./outbox.js" */

/** @param {Marks} marks @param {Item[]} items @param {number} rate @returns {Marks} */
export function marksAfter(marks, items, rate) {
  let { beats, unusable } = marks;
  for (const { change, savedAt, added } of items) {
    const state = { edited: true, unsaved: !savedAt };
    /** @param {Beat} beat */
    const isNamed = ({ sample }) =>
      change.beats?.includes(sample) ??
      (sample >= Math.round(change.start_s * rate) && sample <= Math.round(change.stop_s * rate));
    if (change.do === "label") {
      const own = { ...state, label: change.value, confidence: 1 };
      beats = beats.map((beat) => (isNamed(beat) ? { ...beat, ...own } : beat));
    } else if (change.do === "delete") {
      beats = beats.filter((beat) => !isNamed(beat));
    } else if (change.do === "move") {
      beats = beats.map((beat) =>
        isNamed(beat) ? { ...beat, ...state, sample: change.to } : beat,
      );
    } else if (change.do === "add") {
      const sample =
        added ?? Math.round((change.at_s ?? (change.start_s + change.stop_s) / 2) * rate);
      const unknown = { label: "?", rr_s: null, confidence: null, quality: null, family: -1 };
      if (!beats.some((beat) => beat.sample === sample)) {
        beats = [...beats, { ...unknown, ...state, sample, usable: true }];
      }
    } else if (change.do === "rhythm" && change.value === "noise") {
      beats = beats.filter((beat) => !isNamed(beat));
      unusable = [...unusable, { kind: "noise", start_s: change.start_s, stop_s: change.stop_s }];
    }
    beats = beats.toSorted((a, b) => a.sample - b.sample);
  }
  return { ...marks, beats, unusable };
}

/** @param {Finding[]} findings @param {Item[]} items @param {string[]} kinds */
export function findingsAfter(findings, items, kinds) {
  let after = findings;
  for (const { change, savedAt } of items) {
    /** @param {Finding} finding */
    const isNamed = ({ kind, start_s }) =>
      kind === change.kind && (change.do === "accept_rest" || start_s === change.start_s);
    if (change.do.startsWith("accept")) {
      const status = savedAt ? "accepted" : "saving";
      after = after.map((own) => (isNamed(own) ? { ...own, status } : own));
    } else if (change.do === "reject" || change.do === "rename") {
      after = after.filter((own) => !isNamed(own));
    } else if (change.do === "resize") {
      const ends = { start_s: change.new_start_s, stop_s: change.new_stop_s };
      after = after.map((own) => (isNamed(own) ? { ...own, ...ends } : own));
    } else if (change.do === "rhythm" && kinds.includes(change.value)) {
      const { value: kind, start_s, stop_s } = change;
      after = [...after, { kind, start_s, stop_s, beats: 0, mean_hr: null, status: "saving" }];
    }
  }
  return after;
}

/** The beats that are no longer unchecked. @param {Item[]} items @returns {Set<number>} */
export function beatsEdited(items) {
  return new Set(items.flatMap(({ change }) => change.beats ?? []));
}
