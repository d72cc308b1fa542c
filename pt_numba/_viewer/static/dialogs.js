// Questions in front of the page. Escape closes each.

/** @import {Option} from "./types.js" */
import { button, capital, el } from "./dom.js";

/** @param {string} title @param {import("./dom.js").Child[]} content */
export function openDialog(title, ...content) {
  const dialog = el("dialog", { "aria-label": title }, el("h2", {}, title), ...content);
  dialog.addEventListener("close", () => dialog.remove());
  document.body.append(dialog);
  dialog.showModal();
  return dialog;
}

/**
 * A menu whose items have the keys 1, 2 and so on.
 * @param {string} title @param {Option[]} options @param {(value: string) => void} chosen
 */
export function choose(title, options, chosen) {
  const items = options.map(({ value, name }, index) => {
    const run = () => {
      dialog.close();
      chosen(value);
    };
    return button(capital(name), run, { key: String(index + 1) });
  });
  const dialog = openDialog(title, el("div", { className: "menu" }, ...items));
  dialog.addEventListener("keydown", (event) => {
    const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
    const at = items.indexOf(/** @type {HTMLButtonElement} */ (document.activeElement));
    if (step) items.at((at + step) % items.length)?.focus();
    items[Number(event.key) - 1]?.click();
    event.stopPropagation();
  });
}

/**
 * Enter agrees.
 * @param {string} title @param {string} verb @param {() => void} agreed
 * @param {import("./dom.js").Child[]} content
 */
export function confirm(title, verb, agreed, ...content) {
  const agree = () => {
    dialog.close();
    agreed();
  };
  const yes = button(verb, agree, { key: "Enter", className: "primary" });
  const no = button("Cancel", () => dialog.close(), { key: "Esc" });
  const dialog = openDialog(title, ...content, el("div", { className: "answers" }, no, yes));
  yes.focus({ preventScroll: true });
}
