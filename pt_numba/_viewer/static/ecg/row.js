// One compressed row of ECG, as in the page mode and under the main strip.

/** @import {Pen} from "../canvas.js" */
/** @import {Recording} from "../recording.js" */
/** @import {Marks, Stretch} from "../types.js" */
/** @import {Loader} from "./loader.js" */
import { colourOf, INK, LABEL_COLOURS } from "../canvas.js";
import { capital } from "../dom.js";
import { ribbonTop } from "./paper.js";

/**
 * @param {Pen} pen @param {Recording} recording @param {Loader} loader @param {Marks} marks
 * @param {Stretch & {lead: number, left: number, top: number, height: number}} row
 */
export function drawRow(
  pen,
  recording,
  loader,
  marks,
  { start_s, stop_s, lead, left, top, height },
) {
  const { about, display } = recording;
  const width = pen.width - left;
  const x = (/** @type {number} */ at_s) => left + ((at_s - start_s) / (stop_s - start_s)) * width;
  const isInside = (/** @type {Stretch} */ own) => own.stop_s > start_s && own.start_s < stop_s;
  // A usual complex fills half a row at the standard gain, whatever its size in millivolts.
  const scale = (0.05 * display.chosen.gain * height) / (about.leads[lead].height || 1);
  const y = (/** @type {number} */ value) => top + 0.6 * height - value * scale;
  let free = 0; // from where on no name has been written
  pen.clipped(left, top - height / 3, width, (5 / 3) * height, () => {
    for (const own of marks.unusable.filter(isInside))
      pen.hatch(x(own.start_s), x(own.stop_s), top, height);
    for (const { kind, start_s: from_s, stop_s: to_s } of recording.findings.filter(isInside)) {
      const [from, colour] = [Math.max(x(from_s), left), colourOf(kind)];
      const [length, isByRate] = [Math.min(x(to_s), pen.width) - from, ribbonTop(kind) === 0];
      if (!isByRate) pen.box(from, top, length, height, colour, 0.08);
      pen.box(from, top + height - (isByRate ? 2 : 5), length, 2, colour);
      const name = capital(recording.kind(kind).name);
      const at = Math.max(from + 2, free);
      if (from_s >= start_s && from + length - at > 60) {
        pen.text(name, at, top + height - 9, { colour, size: 9, align: "left", halo: true });
        free = at + pen.context.measureText(name).width + 10;
      }
    }
    pen.line(loader.points(lead, start_s, stop_s, x, y), INK, 0.8);
    for (const { sample, label } of marks.beats) {
      const at_s = sample / about.rate;
      if (label === "N" || at_s < start_s || at_s > stop_s) continue;
      const colour = LABEL_COLOURS[label];
      pen.line(
        loader.points(lead, at_s - 0.1 * about.scale, at_s + 0.16 * about.scale, x, y),
        colour,
        1,
      );
      pen.text(label, x(at_s) + 7, top + 7, { colour, size: 10, bold: true });
    }
  });
  return x;
}
