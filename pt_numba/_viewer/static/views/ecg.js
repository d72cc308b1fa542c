// The ECG alone, as wide as the window.

/** @import {Recording} from "../recording.js" */
/** @import {View} from "../types.js" */
import { place } from "../address.js";
import { bench } from "../ecg/bench.js";

/** @param {Recording} recording @returns {View} */
export function ecgView(recording) {
  const { element, strip, commands, update } = bench(recording);
  if (place("item")) strip.select(Number(place("item")));
  return { element, commands, update, reveal: ({ at_s }) => strip.reveal(at_s) };
}
