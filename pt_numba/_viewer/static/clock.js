// Times as they are shown and typed.

/** @import {About} from "./types.js" */

const DAY_S = 86400;
const BY_CLOCK = /^(?:(\d{4}-\d\d-\d\d|day ?\d+)[t ]+)?(\d\d?):([0-5]\d)(?::([0-5]\d(?:\.\d*)?))?$/;
const ELAPSED = /^(\+ ?\d+(:[0-5]\d){0,2}|\d+)(\.\d*)?$/;

/** @param {number} value */
const two = (value) => String(value).padStart(2, "0");

/** A length of time in its two largest units. @param {number} seconds */
export function duration(seconds) {
  if (seconds < 59.95) return `${seconds.toFixed(seconds < 10 ? 2 : 1)} s`;
  const whole = Math.round(seconds);
  if (whole < 3600) return `${Math.floor(whole / 60)} min ${whole % 60} s`;
  const minutes = Math.round(seconds / 60);
  return `${Math.floor(minutes / 60)} h ${minutes % 60} min`;
}

/** By the clock if the recording's start is known, and else from 00:00:00. */
export class Clock {
  /** @param {About} about */
  constructor(about) {
    this.about = about;
  }

  /** @param {number} at_s @param {number} [decimals] of a second; -1 gives only the minute */
  time(at_s, decimals = 0) {
    const since = (this.about.time_of_day_s + Math.max(at_s, 0) + 1e-6) % DAY_S;
    const minute = `${two(Math.floor(since / 3600))}:${two(Math.floor(since / 60) % 60)}`;
    if (decimals < 0) return minute;
    const fraction = decimals ? (since % 1).toFixed(7).slice(1, 2 + decimals) : "";
    return `${minute}:${two(Math.floor(since % 60))}${fraction}`;
  }

  /** Empty for a recording within one day. @param {number} at_s */
  day(at_s) {
    const { days, time_of_day_s } = this.about;
    return (days.length > 1 && days[Math.floor((time_of_day_s + at_s + 1e-6) / DAY_S)]) || "";
  }

  /** @param {number} at_s */
  moment(at_s, decimals = 0) {
    return `${this.day(at_s)} ${this.time(at_s, decimals)}`.trim();
  }

  /**
   * The round times of a stretch, at least `apart_s` apart.
   * @param {number} start_s @param {number} stop_s @param {number} apart_s
   */
  ticks(start_s, stop_s, apart_s) {
    const steps = [0.1, 0.2, 0.5, 1, 2, 5, 10, 15, 30, 60, 120, 300, 600, 900, 1800, 3600, 7200];
    const step =
      [...steps, 10800, 21600, 43200].find((own) => own >= apart_s) ??
      Math.ceil(apart_s / DAY_S) * DAY_S;
    const origin = this.about.time_of_day_s;
    const first = Math.ceil((Math.max(start_s, 0) + origin) / step);
    const count = Math.floor((Math.min(stop_s, this.about.duration_s) + origin) / step) - first + 1;
    return Array.from({ length: Math.max(count, 0) }, (_, index) => {
      const at_s = (first + index) * step - origin;
      return { at_s, text: this.time(at_s, step < 1 ? 1 : step < 60 ? 0 : -1) };
    });
  }

  /**
   * A time of day without a date is the one nearest to `near_s`.
   * @param {string} typed @param {number} near_s
   * @returns {number}
   * @throws {RangeError} with what to tell the reader
   */
  parse(typed, near_s) {
    const { days, time_of_day_s, duration_s } = this.about;
    const text = typed.trim().toLowerCase();
    const match = BY_CLOCK.exec(text);
    let options;
    if (ELAPSED.test(text)) {
      const parts = text.replace("+", "").split(":");
      options = [parts.reduce((sum, part) => 60 * sum + Number(part), 0)];
    } else if (match && Number(match[2]) < 24) {
      const [, day, hours, minutes, seconds = 0] = match;
      const since = 3600 * Number(hours) + 60 * Number(minutes) + Number(seconds) - time_of_day_s;
      const named = day?.startsWith("day") ? Number(day.slice(3)) - 1 : days.indexOf(day);
      const isShort = !this.about.has_clock && !day && !match[4] && since > duration_s;
      // Hours that the recording does not have can only be meant as minutes.
      if (isShort) return this.parse(`+${text}`, near_s);
      options = (day ? [named] : [...days.keys()]).map((number) => since + number * DAY_S);
    } else {
      throw new RangeError(
        "Type a clock time such as 14:30 or day2 03:15:20, or a time from the start such as " +
          "+1:30:00 or 812.4.",
      );
    }
    // The first sample's own time is shown without its fraction.
    const inside = options.filter((at_s) => at_s > -1 && at_s <= duration_s);
    if (inside.length === 0) {
      throw new RangeError(
        `The recording runs from ${this.moment(0)} to ${this.moment(duration_s)}.`,
      );
    }
    return Math.max(inside.sort((a, b) => Math.abs(a - near_s) - Math.abs(b - near_s))[0], 0);
  }
}
