// What the server sends, and what the views have in common. Times are seconds from the start.

/**
 * @typedef {{value: string, name: string}} Option
 * @typedef {{start_s: number, stop_s: number}} Stretch
 * @typedef {Stretch & {kind: string}} Episode
 * @typedef {Episode & {beats: number, mean_hr: number | null, status: string}} Finding
 * @typedef {{name: string, millivolts: number | null, height: number}} Lead
 * @typedef {{number: string, words: string, at_s: number, edits: number}} Step
 * @typedef {{wave: string, onset_s: number, peak_s: number | null, end_s: number}} Wave
 * @typedef {{beats: Beat[], unusable: Episode[], noise: Episode[]}} Marks
 * @typedef {{family: number, label: string, count: number, examples: number[]}} Group
 * @typedef {{do: string} & Record<string, any>} Change
 */

/**
 * @typedef {object} Kind
 * @property {string} kind
 * @property {string} name
 * @property {string} rejection what rejecting one does
 * @property {Option[]} renames
 * @property {boolean} resizable
 */

/**
 * @typedef {object} Beat
 * @property {number} sample
 * @property {string} label
 * @property {number | null} rr_s
 * @property {number | null} confidence
 * @property {number | null} quality
 * @property {number} family
 * @property {boolean} edited
 * @property {boolean} usable
 * @property {boolean} [unsaved]
 */

/**
 * @typedef {object} Status
 * @property {string} revision of the file of edits
 * @property {boolean} written whether the tables and the report follow from it
 * @property {Step[]} done
 * @property {Step[]} undone
 * @property {number} steps
 * @property {number} typed
 */

/**
 * @typedef {object} About
 * @property {string} name
 * @property {string} title
 * @property {number} rate
 * @property {number} duration_s
 * @property {number} scale how long this heart's waves last beside a human's
 * @property {boolean} has_clock
 * @property {number} time_of_day_s
 * @property {string[]} days
 * @property {Lead[]} leads
 * @property {{bradycardia_bpm: number, tachycardia_bpm: number}} limits
 * @property {Kind[]} kinds
 * @property {Option[]} rhythms
 * @property {string} edits_file
 * @property {string[]} notices
 * @property {Status} status
 */

/**
 * @typedef {object} Trend
 * @property {number[]} at_s
 * @property {(number | null)[]} mean
 * @property {(number | null)[]} [min]
 * @property {(number | null)[]} [max]
 * @property {number[][]} unusable
 * @property {Record<string, number[]>} ectopy
 */

/**
 * @typedef {object} Figures
 * @property {string[][]} tiles
 * @property {(number | null)[]} extremes_s
 * @property {string[][]} entries
 * @property {string[]} warnings
 * @property {Finding[]} findings
 * @property {Record<string, {beats: Beat[], count: number}>} unsure
 * @property {Trend} trend
 */

/**
 * @typedef {object} Command
 * @property {string[]} keys
 * @property {string} title
 * @property {(key: string) => unknown} run
 */

/**
 * @typedef {"place" | "pending" | "beats" | "figures" | "display" | "status"} Topic
 * @typedef {object} View
 * @property {HTMLElement} element
 * @property {Command[]} commands
 * @property {(topic: Topic) => void} update
 * @property {(step: Step) => void} [reveal] shows where a step was undone or redone
 */

export {};
