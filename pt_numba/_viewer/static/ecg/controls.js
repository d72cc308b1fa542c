// The choices of speed, gain, filter and leads.

/** @import {Command} from "../types.js" */
/** @import {Display} from "../display.js" */
import { FILTERS, GAINS, SPEEDS } from "../display.js";
import { button, el, select } from "../dom.js";

/** @param {Display} display */
export function speedControl(display) {
  const options = SPEEDS.map((speed) => /** @type {[number, string]} */ ([speed, `${speed} mm/s`]));
  return select("Speed", options, display.chosen.speed, (value) =>
    display.set({ speed: Number(value) }),
  );
}

/** @param {Display} display @param {boolean} isOnGrid where a gain has a unit */
export function gainControl(display, isOnGrid) {
  const hasUnit = isOnGrid && display.chosen.leads.some((lead) => display.isCalibrated(lead));
  /** @type {[number, string][]} */
  const options = GAINS.map((gain) => [gain, hasUnit ? `${gain} mm/mV` : `Gain × ${gain / 10}`]);
  return select("Gain", options, display.chosen.gain, (value) =>
    display.set({ gain: Number(value) }),
  );
}

/** @param {Display} display */
export function filterControl(display) {
  return select("Display filter", FILTERS, display.chosen.filter, (filter) =>
    display.set({ filter }),
  );
}

/** @param {Display} display */
export function leadControls(display) {
  const buttons = display.about.leads.map(({ name }, lead) =>
    button(name, () => display.toggleLead(lead), {
      title: `Show or hide ${name}`,
      "aria-pressed": display.chosen.leads.includes(lead),
    }),
  );
  return buttons.length > 1 && el("span", { className: "joined leads" }, ...buttons);
}

/** @param {Display} display @param {"waves" | "calipers"} name @param {string} text @param {string} key */
export function switchControl(display, name, text, key) {
  const run = () => display.set({ [name]: !display.chosen[name] });
  return button(text, run, { key, "aria-pressed": display.chosen[name] });
}

/** @param {Display} display @returns {Command} */
export function gainCommand(display) {
  return {
    keys: ["-", "+", "="],
    title: "Less or more gain",
    run: (key) => display.step("gain", key === "-" ? -1 : 1),
  };
}

/** @param {Display} display @returns {Command} */
export function filterCommand(display) {
  return { keys: ["f"], title: "The next display filter", run: () => display.nextFilter() };
}
