// What the mouse does on the ECG.

/** @import {Episode} from "../types.js" */
/** @import {Point, Strip} from "./strip.js" */
/** @import {Actions} from "./actions.js" */
import { pointOf } from "../canvas.js";
import { LABELS_TOP, PAPER_TOP, RIBBON, ribbonTop } from "./paper.js";

export const GESTURES = [
  ["Click", "Select a beat. With Shift, all up to there"],
  ["Double click", "Add a beat on the nearest peak. With Alt, just there"],
  ["Drag a label", "Move the beat"],
  ["Drag on the grid", "Select a stretch, or measure with the calipers"],
  ["Drag an end of a bar", "Move that end of the episode"],
  ["Wheel", "Scroll"],
];
const GRIP = 9; // pixels
const SNAP_S = 0.12;

/** @typedef {{move: (to: Point) => void, drop?: () => void}} Drag */

/** @param {Strip} strip @param {Actions} actions */
export function followPointer(strip, actions) {
  const { element, recording } = strip;
  const { rate, scale } = recording.about;
  const reach_s = () => GRIP / recording.display.pxPerSecond;
  /** @param {MouseEvent} event @returns {Point} */
  const pointAt = (event) => {
    const { x, y } = pointOf(element, event);
    return { at_s: strip.timeAt(x), y };
  };

  /** The end of an episode under the pointer. @param {Point} point */
  function handleAt({ at_s, y }) {
    return strip
      .episodes()
      .filter(
        ({ kind }) =>
          strip.isResizable(kind) && y >= ribbonTop(kind) && y <= ribbonTop(kind) + RIBBON,
      )
      .flatMap((episode) =>
        /** @type {const} */ (["start_s", "stop_s"]).map((end) => ({ episode, end })),
      )
      .find(({ episode, end }) => Math.abs(episode[end] - at_s) < reach_s());
  }

  /** @param {Point} point */
  const labelAt = ({ at_s, y }) =>
    y >= LABELS_TOP && y <= PAPER_TOP + 5 ? strip.nearestBeat(at_s, reach_s()) : undefined;

  /** @param {Episode} old @param {"start_s" | "stop_s"} end @returns {Drag} */
  const resizing = (old, end) => ({
    move({ at_s }) {
      const near = strip.nearestBeat(at_s, reach_s());
      const ends = {
        start_s: old.start_s,
        stop_s: old.stop_s,
        [end]: near ? near.sample / rate : at_s,
      };
      if (ends.stop_s > ends.start_s) strip.resized = { old, ends };
    },
    drop: () => strip.resized && actions.resize(old, strip.resized.ends),
  });

  /** @param {Point} from @returns {Drag} */
  function dragFrom(from) {
    const [handle, beat] = [handleAt(from), labelAt(from)];
    if (handle) return resizing(handle.episode, handle.end);
    if (beat) {
      return {
        move({ at_s }) {
          strip.select(beat.sample);
          strip.movedTo = beat.sample + Math.round((at_s - from.at_s) * rate);
        },
        drop: () => strip.movedTo !== null && actions.move(strip.movedTo),
      };
    }
    if (recording.display.chosen.calipers) {
      return { move: (to) => Object.assign(strip, { calipers: { from, to } }) };
    }
    return { move: (to) => actions.selectBetween(from.at_s, to.at_s) };
  }

  /** @type {{drag: Drag, x: number, y: number, hasMoved: boolean} | null} */
  let held = null;
  const release = () => {
    held = strip.movedTo = strip.resized = null;
    strip.draw();
  };

  element.addEventListener("pointerdown", (event) => {
    if (event.button !== 0) return;
    element.setPointerCapture(event.pointerId);
    held = { drag: dragFrom(pointAt(event)), x: event.clientX, y: event.clientY, hasMoved: false };
  });
  element.addEventListener("pointermove", (event) => {
    const point = pointAt(event);
    if (!held) {
      const plain = recording.display.chosen.calipers ? "crosshair" : "default";
      element.style.cursor = handleAt(point) ? "col-resize" : labelAt(point) ? "grab" : plain;
      return;
    }
    held.hasMoved ||= Math.hypot(event.clientX - held.x, event.clientY - held.y) > 3;
    if (!held.hasMoved) return;
    const { x } = pointOf(element, event);
    if (x < 2 || x > element.clientWidth - 2) strip.scroll(Math.sign(x - 2) * 2 * reach_s());
    held.drag.move(point);
    strip.draw();
  });
  element.addEventListener("pointerup", (event) => {
    const { at_s } = pointAt(event);
    const beat = strip.nearestBeat(at_s, 2.5 * reach_s());
    if (held?.hasMoved) held.drag.drop?.();
    else if (held && event.shiftKey) actions.extendTo(beat ? beat.sample / rate : at_s);
    else if (held) strip.select(beat?.sample ?? null);
    release();
  });
  element.addEventListener("pointercancel", release);
  element.addEventListener("dblclick", (event) => {
    const { at_s, y } = pointAt(event);
    if (y < PAPER_TOP) return;
    const near = { start_s: at_s - SNAP_S * scale, stop_s: at_s + SNAP_S * scale };
    actions.add(event.altKey ? { at_s } : { ...near, lead: strip.leadAt(y) });
  });
  element.addEventListener(
    "wheel",
    (event) => {
      if (event.ctrlKey) return; // the browser's zoom
      event.preventDefault();
      const px = (event.deltaX + event.deltaY) * (event.deltaMode ? 30 : 1);
      strip.scroll(px / recording.display.pxPerSecond);
    },
    { passive: false },
  );
}
