// Small drawings of single beats, alone or over each other.

/** @import {Recording} from "../recording.js" */
/** @typedef {Float32Array[]} Snippet one beat, lead by lead */
import { INK, Pen, RANGE } from "../canvas.js";

/** For a human heart. One shows a beat's shape, and the other its neighbours too. */
export const SHAPE = { before_s: 0.3, after_s: 0.5, points: 160 };
export const CONTEXT = { before_s: 1.2, after_s: 1.2, points: 360 };
const MOST_LEADS = 3;

/**
 * @param {Recording} recording @param {number[]} beats their samples @param {typeof SHAPE} window
 * @returns {Promise<Snippet[]>}
 */
export async function loadSnippets(recording, beats, { before_s, after_s, points }) {
  if (beats.length === 0) return [];
  const { scale, leads } = recording.about;
  const query = { beats, before_s: before_s * scale, after_s: after_s * scale, points };
  const values = await recording.get("snippets", query);
  return beats.map((_, beat) =>
    leads.map((_, lead) => {
      const first = (beat * leads.length + lead) * points;
      return values.subarray(first, first + points);
    }),
  );
}

/** @param {Float32Array[]} traces */
function median(traces) {
  return traces[0].map((_, at) => {
    const known = traces
      .map((trace) => trace[at])
      .filter(Number.isFinite)
      .sort((a, b) => a - b);
    return known[known.length >> 1] ?? Number.NaN;
  });
}

/**
 * All drawings of a recording have one scale, so that sizes can be compared.
 * Several beats are drawn faintly, under their median.
 * @param {HTMLCanvasElement} canvas @param {Recording} recording @param {Snippet[]} snippets
 * @param {{colour?: string, leads?: number, isMarked?: boolean, isNamed?: boolean}} [style]
 */
export function drawSnippets(canvas, recording, snippets, style = {}) {
  const pen = new Pen(canvas);
  const { display, about } = recording;
  const leads = display.chosen.leads.slice(0, style.leads ?? MOST_LEADS);
  if (snippets.length === 0) return;
  if (style.isMarked)
    pen.box(pen.width * 0.44, 0, pen.width * 0.14, pen.height, style.colour ?? INK, 0.1);
  const tallest = Math.max(
    ...leads.map((lead) => about.leads[lead].height * display.perUnit(lead)),
  );
  const height = pen.height / leads.length;
  for (const [row, lead] of leads.entries()) {
    const scale = ((0.036 * display.chosen.gain * height) / (tallest || 1)) * display.perUnit(lead);
    const points = (/** @type {Float32Array} */ trace) =>
      [...trace].flatMap((value, at) => [
        (at / (trace.length - 1)) * pen.width,
        (row + 0.52) * height - value * scale,
      ]);
    const traces = snippets.map((snippet) => snippet[lead]);
    if (traces.length > 1) for (const trace of traces) pen.line(points(trace), `${RANGE}aa`, 0.8);
    pen.line(
      points(median(traces)),
      traces.length > 1 ? (style.colour ?? INK) : INK,
      traces.length > 1 ? 1.6 : 1,
    );
    if (style.isNamed)
      pen.text(about.leads[lead].name.slice(0, 20), 5, row * height + 10, { align: "left" });
  }
}
