// Opens what the address names, and passes every change on to the header and the view.

/** @import {Topic, View} from "./types.js" */
/** @import {Cohort} from "./views/cohort.js" */
import { follow, place, setPlace } from "./address.js";
import { button, byId, el, fill } from "./dom.js";
import { GESTURES } from "./ecg/pointer.js";
import { header } from "./header.js";
import { listen, showKeys } from "./keys.js";
import { pathOf, Recording } from "./recording.js";
import { get } from "./server.js";
import { cohortView } from "./views/cohort.js";
import { ecgView } from "./views/ecg.js";
import { familiesView } from "./views/families.js";
import { findingsView } from "./views/findings.js";
import { historyView } from "./views/history.js";
import { overviewView } from "./views/overview.js";
import { pageView } from "./views/page.js";

/** @type {Map<string, [string, (recording: Recording) => View]>} */
const VIEWS = new Map([
  ["overview", ["Overview", overviewView]],
  ["findings", ["Findings", findingsView]],
  ["families", ["Families", familiesView]],
  ["ecg", ["ECG", ecgView]],
  ["page", ["Page", pageView]],
  ["edits", ["Edits", historyView]],
]);

/** @type {{recording: Recording, bar: ReturnType<typeof header>} | null} */
let opened = null;
/** @type {View | null} */
let view = null;
let viewName = "";
let openings = 0;

const helpCommand = { keys: ["?"], title: "This list", run: help };
const general = () => [...(opened?.bar.commands ?? []), helpCommand];

function help() {
  const hasEcg = viewName === "ecg" || viewName === "findings";
  showKeys(
    [
      ["In this view", view?.commands ?? []],
      ["Everywhere", general()],
    ],
    hasEcg ? GESTURES : [],
  );
}

/** @param {View | null} next @param {string} name @param {Node} [content] */
function mount(next, name, content = next?.element) {
  [view, viewName] = [next, name];
  fill(byId("view"), content);
}

/** @param {Topic} topic */
function announce(topic) {
  if (!opened) return;
  const wanted = VIEWS.get(place("view") ?? "");
  if (!wanted) {
    setPlace({ view: "overview" });
    return announce(topic);
  }
  if (viewName === place("view")) view?.update(topic);
  else mount(wanted[1](opened.recording), String(place("view")));
  opened.bar.update();
}

/** @param {string} text @param {import("./dom.js").Child[]} more */
function say(text, ...more) {
  mount(null, "", el("div", { className: "message" }, el("p", {}, text), ...more));
}

/** @param {string} name @param {boolean} inCohort @param {() => boolean} isWanted */
async function openRecording(name, inCohort, isWanted) {
  say(`Opening ${name}. If it has not been analysed yet, that is done first.`);
  const about = await get(`${pathOf(name)}/about`);
  if (!isWanted()) return;
  const recording = new Recording(name, about, (topic) => isWanted() && announce(topic));
  const names = [...VIEWS].map(([key, [title]]) => /** @type {[string, string]} */ ([key, title]));
  const bar = header(recording, names, { inCohort, help, reveal: (step) => view?.reveal?.(step) });
  opened = { recording, bar };
  document.title = `${about.title} · pt-numba view`;
  announce("place");
  // The figures take longest, and would hold up the first ECG.
  setTimeout(recording.loadFigures, ["ecg", "page"].includes(viewName) ? 150 : 0);
  recording.outbox.flush();
}

async function route() {
  if (opened && opened.recording.name === place("recording")) return announce("place");
  const opening = ++openings;
  const isWanted = () => opening === openings;
  opened?.recording.close();
  opened = null;
  document.title = "pt-numba view";
  fill(byId("alerts"));
  fill(
    byId("header"),
    el("h1", { className: "grow" }, "pt-numba view"),
    button("?", help, { "aria-label": "Keys" }),
  );
  try {
    /** @type {Cohort} */
    const cohort = await get("recordings");
    if (!isWanted()) return;
    if (cohort.rows.length === 1) setPlace({ recording: cohort.rows[0].name });
    const name = place("recording");
    if (name === null) mount(cohortView(cohort), "cohort");
    else await openRecording(name, cohort.rows.length > 1, isWanted);
  } catch (error) {
    if (!isWanted()) return;
    const back = el("a", { href: "#", className: "button" }, "All recordings");
    say(/** @type {Error} */ (error).message, button("Try again", route), " ", back);
  }
}

addEventListener("beforeunload", (event) => {
  if (opened?.recording.outbox.waiting.length) event.preventDefault();
});
addEventListener("focus", () => opened?.recording.poll());
listen(() => [...(view?.commands ?? []), ...general()]);
follow(route);
route();
