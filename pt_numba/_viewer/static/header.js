// The bar above every view of a recording, and the alerts beneath it.

/** @import {Recording} from "./recording.js" */
/** @import {Command, Step} from "./types.js" */
import { place, setPlace } from "./address.js";
import { button, byId, counted, el, fill, toast } from "./dom.js";
import { pathOf } from "./recording.js";

/**
 * @param {Recording} recording
 * @param {[string, string][]} views their keys and names
 * @param {{inCohort: boolean, help: () => void, reveal: (step: Step) => void}} shell
 */
export function header(recording, views, { inCohort, help, reveal }) {
  const { about, outbox } = recording;
  /** @param {string} view */
  function open(view) {
    if (view !== place("view")) setPlace({ view, item: null }, true);
    recording.announce("place");
  }

  /** @param {"undo" | "redo"} action */
  async function takeBack(action) {
    const answer = await recording.edit({ do: action });
    /** @type {Step | undefined} */
    const step = answer?.status[action === "undo" ? "undone" : "done"].at(-1);
    if (!step) return;
    toast(`${action === "undo" ? "Undone" : "Redone"}: ${step.words}`);
    reveal(step);
  }

  const time = el("input", {
    type: "text",
    placeholder: "Go to time (g)",
    "aria-label": "Go to a time",
  });
  time.addEventListener("keydown", (event) => {
    if (event.key === "Escape") time.blur();
    if (event.key !== "Enter") return;
    event.stopPropagation();
    try {
      const at_s = recording.clock.parse(time.value, recording.at_s);
      time.value = "";
      time.blur();
      recording.show(place("view") === "page" ? "page" : "ecg", at_s);
    } catch (error) {
      time.select();
      toast(/** @type {RangeError} */ (error).message, true);
    }
  });
  time.addEventListener("focus", () => time.select());
  const tabs = views.map(([view, name], at) =>
    button(name, () => open(view), { title: `Key ${at + 1}` }),
  );
  const saved = el("span", { id: "saved", role: "status" });
  const undo = button("Undo", () => takeBack("undo"));
  const redo = button("Redo", () => takeBack("redo"));
  const write = button("Write report", () => recording.write(), {
    className: "primary",
    title: "Write the tables and the report",
  });
  const report = el(
    "a",
    { href: `api/${pathOf(recording.name)}/report`, target: "_blank", className: "button" },
    "Open report",
  );
  fill(
    byId("header"),
    inCohort && el("a", { href: "#", className: "back", title: "All recordings" }, "‹ All"),
    el("h1", { title: about.title }, about.title),
    el("nav", { className: "grow" }, ...tabs),
    time,
    el("span", { className: "joined" }, undo, redo),
    saved,
    write,
    report,
    button("?", help, { title: "Keys", "aria-label": "Keys" }),
  );

  let alerted = "none";
  function drawAlerts() {
    const { failure, waiting } = outbox;
    const state = JSON.stringify([
      failure?.message,
      failure && waiting.length,
      recording.trouble,
      about.notices,
    ]);
    if (state === alerted) return;
    alerted = state;
    /** @param {string} className @param {string} text @param {HTMLElement[]} buttons */
    const alert = (className, text, ...buttons) =>
      el(
        "div",
        { className: `bar ${className}` },
        el("span", { className: "grow" }, text),
        ...buttons,
      );
    const dismiss = (/** @type {string} */ text) =>
      button("Close", () => {
        about.notices = about.notices.filter((own) => own !== text);
        drawAlerts();
      });
    fill(
      byId("alerts"),
      failure &&
        alert(
          "problem",
          `${counted(waiting.length, "edit")} not saved. ${failure.message}`,
          button("Try again", () => outbox.flush()),
          button("Discard", () => outbox.discard()),
        ),
      recording.trouble !== (failure?.message ?? "") &&
        recording.trouble &&
        alert("problem", recording.trouble),
      ...about.notices.map((text) => alert("notice", text, dismiss(text))),
    );
  }

  function update() {
    const { done, undone, written, revision } = recording.status;
    for (const [at, [view]] of views.entries())
      tabs[at].ariaCurrent = String(view === place("view"));
    const isSaving = outbox.waiting.length > 0;
    saved.textContent = outbox.failure
      ? "Not saved"
      : isSaving
        ? "Saving…"
        : revision
          ? "✓ Saved"
          : "No edits";
    saved.className = outbox.failure ? "grave" : "";
    Object.assign(undo, { disabled: !done.length, title: `Undo ${done.at(-1)?.words ?? ""}` });
    Object.assign(redo, { disabled: !undone.length, title: `Redo ${undone.at(-1)?.words ?? ""}` });
    report.hidden = !written || isSaving || recording.isWriting;
    Object.assign(write, { hidden: !report.hidden, disabled: recording.isWriting });
    write.textContent = recording.isWriting ? "Writing…" : "Write report";
    byId("view").ariaBusy = String(!recording.isCurrent);
    drawAlerts();
  }

  /** @type {Command[]} */
  const commands = [
    {
      keys: views.map((_, at) => String(at + 1)),
      title: views.map(([, name]) => name).join(", "),
      run: (key) => open(views[Number(key) - 1][0]),
    },
    { keys: ["g"], title: "Go to a time, such as 14:30 or +1:30:00", run: () => time.focus() },
    { keys: ["z", "Ctrl+z"], title: "Undo", run: () => takeBack("undo") },
    { keys: ["y", "Ctrl+y", "Ctrl+Shift+z"], title: "Redo", run: () => takeBack("redo") },
    { keys: ["Ctrl+s"], title: "Write the tables and the report", run: () => recording.write() },
  ];
  return { update, commands };
}
