// The place, in the fragment of the page's address: the recording, the view, the time and the item.

let wanted = new URLSearchParams(location.hash.slice(1));
let timer = 0;

/** @param {string} name */
export function place(name) {
  return wanted.get(name);
}

/**
 * Only a `jump` is a step for the browser's Back button.
 * @param {Record<string, string | number | null>} values null removes one
 */
export function setPlace(values, jump = false) {
  if (jump && timer) store();
  for (const [name, value] of Object.entries(values)) {
    if (value === null) wanted.delete(name);
    else wanted.set(name, String(value));
  }
  if (jump) history.pushState(null, "", `#${wanted}`);
  // Browsers limit how often an address may change.
  else timer ||= setTimeout(store, 300);
}

function store() {
  clearTimeout(timer);
  timer = 0;
  history.replaceState(null, "", `#${wanted}`);
}

/** @param {() => void} moved is called after Back, a link, or an address that was typed */
export function follow(moved) {
  addEventListener("popstate", () => {
    clearTimeout(timer);
    timer = 0;
    wanted = new URLSearchParams(location.hash.slice(1));
    moved();
  });
}
