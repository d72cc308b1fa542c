// What there is to check: the findings by kind, and the beats that the review is least sure of.

/** @import {Recording} from "../recording.js" */
/** @import {Beat, Finding} from "../types.js" */
import { duration } from "../clock.js";
import { capital, counted } from "../dom.js";
import { beatsEdited } from "../pending.js";

/**
 * @typedef {object} Item
 * @property {string} key its list and its time, as the address holds it
 * @property {string} list
 * @property {number} at_s
 * @property {string} words
 * @property {Finding} [finding]
 * @property {Beat} [beat]
 * @typedef {{key: string, name: string, items: Item[], count: number, isBeats: boolean}} List
 */

/** @type {Record<string, string>} */
const UNSURE = {
  label: "Least sure labels",
  beat: "Least sure beats",
  unclassified: "Unclassified beats",
};
/** The gravest of each kind come first. @type {Record<string, (finding: Finding) => number>} */
const GRAVITY = {
  bradycardia: ({ mean_hr }) => -Number(mean_hr),
  tachycardia: ({ mean_hr }) => Number(mean_hr),
};

/** @param {Item} item */
export function isChecked({ finding }) {
  return finding !== undefined && finding.status !== "automatic";
}

/** @param {Finding} finding */
function describe({ kind, start_s, stop_s, beats, mean_hr }) {
  const isRun = ["nsvt", "svt", "idioventricular"].includes(kind) && beats > 0 && beats < 100;
  const size = isRun ? counted(beats, "beat") : duration(stop_s - start_s);
  return mean_hr === null || kind.endsWith("pause") ? size : `${size}, ${mean_hr} bpm`;
}

/** Without those that are empty. @param {Recording} recording @returns {List[]} */
export function listsOf(recording, byTime = false) {
  const ofFindings = recording.about.kinds.map(({ kind, name }) => {
    const gravity = GRAVITY[kind] ?? (({ start_s, stop_s }) => stop_s - start_s);
    const items = recording.findings
      .filter((finding) => finding.kind === kind)
      .sort((a, b) => (byTime ? a.start_s - b.start_s : gravity(b) - gravity(a)))
      .map((finding) => {
        const at_s = finding.start_s;
        return { key: `${kind}@${at_s}`, list: kind, at_s, words: describe(finding), finding };
      });
    return { key: kind, name: capital(name), items, count: items.length, isBeats: false };
  });
  const edited = beatsEdited(recording.outbox.since(recording.figuresTick));
  const ofBeats = Object.entries(recording.figures?.unsure ?? {}).map(
    ([list, { beats, count }]) => {
      const items = beats
        .filter(({ sample }) => !edited.has(sample))
        .sort((a, b) => (byTime ? a.sample - b.sample : 0))
        .map((beat) => {
          const words =
            list === "label"
              ? `${beat.label}, ${Math.round(100 * Number(beat.confidence))} % sure`
              : `${beat.label}, quality ${beat.quality?.toFixed(2) ?? "unknown"}`;
          return {
            key: `${list}@${beat.sample}`,
            list,
            at_s: beat.sample / recording.about.rate,
            words,
            beat,
          };
        });
      return {
        key: list,
        name: UNSURE[list],
        items,
        count: count - beats.length + items.length,
        isBeats: true,
      };
    },
  );
  return [...ofFindings, ...ofBeats].filter(({ items }) => items.length);
}
