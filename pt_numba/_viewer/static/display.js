// How the ECG is shown. The choices last as long as the tab.

/** @import {About} from "./types.js" */

export const PX_PER_MM = 4;
export const SPEEDS = [6.25, 12.5, 25, 50, 100, 200];
export const GAINS = [2.5, 5, 10, 20, 40];
/** @type {[string, string][]} */
export const FILTERS = [
  ["none", "No filter"],
  ["baseline", "Level baseline"],
  ["monitor", "Level and smooth"],
];
const UNITLESS_MM = 12; // the height of a usual complex at the standard gain

export class Display {
  /** @param {About} about @param {() => void} changed */
  constructor(about, changed) {
    this.about = about;
    this.changed = changed;
    const tallest = Math.max(...about.leads.map((lead, at) => lead.height * this.perUnit(at)));
    this.chosen = {
      speed: SPEEDS.find((speed) => speed >= 20 / about.scale) ?? 25,
      gain: tallest > 3.5 || about.leads.length > 5 ? 5 : tallest < 0.4 ? 20 : 10,
      filter: "none",
      leads: [...about.leads.keys()],
      waves: false,
      calipers: false,
      row_s: about.scale < 0.5 ? 10 : 30,
      pageLead: 0,
    };
    this.key = `display ${about.name} ${about.leads.length}`;
    Object.assign(this.chosen, JSON.parse(sessionStorage.getItem(this.key) ?? "{}"));
  }

  /** @param {Partial<Display["chosen"]>} values */
  set(values) {
    sessionStorage.setItem(this.key, JSON.stringify(Object.assign(this.chosen, values)));
    this.changed();
  }

  /** Whether the file's unit is known and credible. @param {number} lead */
  isCalibrated(lead) {
    const { millivolts, height } = this.about.leads[lead];
    return (
      millivolts !== null && millivolts * height < 30 && !(height > 0 && millivolts * height < 0.01)
    );
  }

  /** Millivolts, or for an uncalibrated lead what is drawn as such. @param {number} lead */
  perUnit(lead) {
    const { millivolts, height } = this.about.leads[lead];
    return this.isCalibrated(lead) ? Number(millivolts) : UNITLESS_MM / 10 / (height || 1);
  }

  /** @param {number} lead */
  pxPerUnit(lead) {
    return this.perUnit(lead) * this.chosen.gain * PX_PER_MM;
  }

  get pxPerSecond() {
    return this.chosen.speed * PX_PER_MM;
  }

  /** @param {"speed" | "gain"} name @param {number} by */
  step(name, by) {
    const values = name === "speed" ? SPEEDS : GAINS;
    this.set({ [name]: values[values.indexOf(this.chosen[name]) + by] ?? this.chosen[name] });
  }

  nextFilter() {
    const at = FILTERS.findIndex(([name]) => name === this.chosen.filter);
    this.set({ filter: FILTERS[(at + 1) % FILTERS.length][0] });
  }

  /** One lead always stays. @param {number} lead */
  toggleLead(lead) {
    const shown = this.chosen.leads;
    const leads = [...this.about.leads.keys()].filter(
      (own) => shown.includes(own) !== (own === lead),
    );
    if (leads.length) this.set({ leads });
  }
}
