// Building elements. Text is only ever appended as text, so no name can become markup.

/** @typedef {Node | string | null | undefined | false} Child */

/**
 * @template {keyof HTMLElementTagNameMap} T
 * @param {T} tag
 * @param {Record<string, any>} [properties] names with a dash become attributes
 * @param {Child[]} children
 * @returns {HTMLElementTagNameMap[T]}
 */
export function el(tag, properties = {}, ...children) {
  const element = document.createElement(tag);
  for (const [name, value] of Object.entries(properties)) {
    if (name.includes("-") || name === "role") element.setAttribute(name, value);
    else Object.assign(element, { [name]: value });
  }
  fill(element, ...children);
  return element;
}

/** @param {Element} element @param {Child[]} children */
export function fill(element, ...children) {
  element.replaceChildren(.../** @type {(Node | string)[]} */ (children.filter(Boolean)));
}

/** @param {string} id */
export function byId(id) {
  return /** @type {HTMLElement} */ (document.getElementById(id));
}

/**
 * @param {Child} text
 * @param {() => unknown} run
 * @param {{key?: string} & Record<string, any>} [options] `key` is shown on it
 */
export function button(text, run, { key, ...properties } = {}) {
  const hint = key && el("kbd", { "aria-hidden": true }, key);
  const element = el("button", { type: "button", ...properties }, text, hint);
  element.addEventListener("click", (event) => {
    // After a click, Enter and Space must again mean what the list of keys says.
    if (event.detail) element.blur();
    run();
  });
  return element;
}

/**
 * @param {string} title
 * @param {[string | number, string][]} options values and their names
 * @param {string | number} chosen
 * @param {(value: string) => void} choose
 */
export function select(title, options, chosen, choose) {
  const items = options.map(([value, name]) =>
    el("option", { value, selected: value === chosen }, name),
  );
  const list = el("select", { "aria-label": title, title }, ...items);
  list.addEventListener("change", () => {
    list.blur();
    choose(list.value);
  });
  return list;
}

/** A label's letter in its colour. @param {string} label */
export function badge(label) {
  return el("span", { className: `badge label-${label}` }, label);
}

let toastTimer = 0;

/** A remark that goes away by itself. @param {string} text */
export function toast(text, isProblem = false) {
  const element = byId("toast");
  element.textContent = text;
  element.className = isProblem ? "problem" : "";
  element.hidden = false;
  clearTimeout(toastTimer);
  toastTimer = setTimeout(() => Object.assign(element, { hidden: true }), isProblem ? 6000 : 3000);
}

/** @param {string} text */
export function capital(text) {
  return text.charAt(0).toUpperCase() + text.slice(1);
}

/** @param {number} count @param {string} noun */
export function counted(count, noun) {
  return `${count.toLocaleString("en")} ${noun}${count === 1 ? "" : "s"}`;
}

/** @param {number} value @param {number} low @param {number} high */
export function clamp(value, low, high) {
  return Math.max(low, Math.min(high, value));
}

/** @param {number} fraction */
export function meter(fraction) {
  return el("progress", { max: 1, value: fraction });
}
