// The keyboard, and the list of its keys.

/** @import {Command} from "./types.js" */
import { openDialog } from "./dialogs.js";
import { button, el } from "./dom.js";

/** @type {Record<string, string>} */
const SIGNS = { ArrowLeft: "←", ArrowRight: "→", ArrowUp: "↑", ArrowDown: "↓", " ": "Space" };
// A key that is held moves on, but judges and deletes only once.
const REPEATING = /[←→↑↓,.]|Page|Space|^[jk]$/;

/** As commands spell it, such as "v", "Shift+v", "Ctrl+z" or "?". @param {KeyboardEvent} event */
function nameOf(event) {
  const key = SIGNS[event.key] ?? event.key;
  const isLetter = /^[a-z]$/i.test(key);
  // Many keyboards need Shift or AltGr for a sign, which then is no part of its name.
  const isSign = event.key.length === 1 && !isLetter && key !== "Space";
  const control = event.metaKey || (event.ctrlKey && !event.altKey);
  return [
    control ? "Ctrl+" : "",
    event.altKey && !isSign ? "Alt+" : "",
    event.shiftKey && !isSign ? "Shift+" : "",
    isLetter ? key.toLowerCase() : key,
  ].join("");
}

/** @param {() => Command[]} commands those that apply now; the first with a key gets it */
export function listen(commands) {
  // A click on a drawing takes no focus by itself, and keys would go on into the field of time.
  document.addEventListener("pointerdown", ({ target }) => {
    if (target instanceof HTMLCanvasElement && !target.closest("dialog")) {
      /** @type {HTMLElement | null} */ (document.activeElement)?.blur();
    }
  });
  document.addEventListener("keydown", (event) => {
    const target = /** @type {HTMLElement} */ (event.target);
    const name = nameOf(event);
    const isTyping = target.matches("input, select") || document.querySelector("dialog[open]");
    const isPressing = target.matches("button, a") && ["Enter", "Space"].includes(name);
    const command = commands().find(({ keys }) => keys.includes(name));
    if (isTyping || isPressing || !command) return;
    event.preventDefault();
    if (!event.repeat || REPEATING.test(name)) command.run(name);
  });
}

/** @param {[string, Command[]][]} sections @param {string[][]} mouse what is done, and its effect */
export function showKeys(sections, mouse) {
  /** @param {string} title @param {HTMLElement[]} rows */
  const section = (title, rows) =>
    rows.length > 0 && el("section", {}, el("h3", {}, title), el("dl", {}, ...rows));
  /** @param {Command} command */
  const row = ({ keys, title }) =>
    el("div", {}, el("dt", {}, ...keys.map((key) => el("kbd", {}, key))), el("dd", {}, title));
  const gestures = mouse.map(([how, what]) => el("div", {}, el("dt", {}, how), el("dd", {}, what)));
  const dialog = openDialog(
    "Keys",
    button("Close", () => dialog.close(), { key: "Esc", className: "corner" }),
    el(
      "div",
      { className: "keys" },
      ...sections.map(([title, commands]) => section(title, commands.map(row))),
      section("Mouse, on the ECG", gestures),
    ),
  );
}
