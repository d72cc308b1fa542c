// Checking the findings, one key for each.

/** @import {Recording} from "../recording.js" */
/** @import {Change, Command, Step, View} from "../types.js" */
/** @import {Item, List} from "./lists.js" */
import { place, setPlace } from "../address.js";
import { choose, confirm } from "../dialogs.js";
import { button, capital, counted, el, fill, toast } from "../dom.js";
import { LABEL_KEYS } from "../ecg/actions.js";
import { bench } from "../ecg/bench.js";
import { isChecked, listsOf } from "./lists.js";
import { sidebar } from "./sidebar.js";

/** @param {Recording} recording @returns {View} */
export function findingsView(recording) {
  const heading = el("div", { className: "bar verdict" });
  const { strip, actions, ...ecg } = bench(recording, heading);
  const side = sidebar(recording, open, () => refresh());
  /** @type {List[]} */
  let lists = [];
  /** @type {Item | undefined} */
  let current;
  /** A step that was undone, whose finding is opened once it is back. @type {Step | null} */
  let restored = null;
  const items = () => lists.flatMap((list) => list.items);
  const listOf = (/** @type {Item} */ item) => lists.find(({ key }) => key === item.list);

  /** A finding that fits is shown whole, and a longer one from its onset. @param {Item | undefined} item */
  function open(item, move = true) {
    current = item;
    strip.focus = item?.finding ?? null;
    setPlace({ item: item?.key ?? null });
    if (item && move) {
      const length_s = (item.finding?.stop_s ?? item.at_s) - item.at_s;
      strip.select(item.beat?.sample ?? null);
      recording.go(
        item.at_s + (length_s < 0.85 * strip.width_s ? length_s / 2 : strip.width_s / 6),
      );
    }
    side.draw(lists, current);
    drawHeading();
  }

  function refresh() {
    if (!recording.figures) return;
    const isFirst = lists.length === 0;
    const before = current && listOf(current)?.items.indexOf(current);
    lists = listsOf(recording, side.isByTime());
    const step = recording.isCurrent ? restored : null;
    if (step) {
      restored = null;
      const near = items().filter(({ at_s }) => Math.abs(at_s - step.at_s) < 0.1);
      const named = near.find(
        ({ finding, list }) => finding && step.words.includes(recording.kind(list).name),
      );
      if (near.length) return open(named ?? near[0]);
    }
    const same = items().find(({ key }) => key === place("item"));
    if (same) return open(same, same.key !== current?.key && !(isFirst && isInView(same)));
    // An edit may have moved the finding's start, or have made another kind of it.
    const old = current?.finding;
    const heirs = items().filter(
      ({ finding }) =>
        old && finding && finding.start_s <= old.stop_s && finding.stop_s >= old.start_s,
    );
    const heir = heirs.find(({ list }) => list === old?.kind);
    if (heir) return open(heir, false);
    if (!current) return open(items().find((item) => !isChecked(item)) ?? items()[0]);
    // The reader is at work here, so the paper stays although the finding is gone.
    gone = { list: current.list, index: before ?? 0 };
    side.draw(lists, undefined);
    strip.focus = null;
    drawHeading();
  }

  /** Where in its list the current item was, if it is there no more. */
  let gone = { list: "", index: 0 };
  const isGone = () => !items().some(({ key }) => key === current?.key);

  /** @param {Item} item */
  function isInView({ at_s, finding }) {
    return recording.at_s > at_s - 5 && recording.at_s < (finding?.stop_s ?? at_s) + 5;
  }

  /** The index of the current item among all, or just before where it was. */
  function position() {
    if (!isGone()) return items().findIndex(({ key }) => key === current?.key);
    const first = items().findIndex(({ list }) => list === gone.list);
    return (first < 0 ? 0 : first + Math.max(gone.index, 0)) - 0.5;
  }

  /** @param {number} way */
  function step(way) {
    const at = position() + way / 2;
    const item = items()[Number.isInteger(at) ? at : at + way / 2];
    if (item) open(item);
  }

  /** @param {number} way */
  function stepList(way) {
    const list = lists[lists.findIndex(({ key }) => key === current?.list) + way];
    if (list) open(list.items.find((item) => !isChecked(item)) ?? list.items[0]);
  }

  /** After the last finding, those that were skipped come before the doubtful beats. */
  function nextUnchecked(/** @type {(item: Item) => boolean} */ isDone = () => false) {
    const at = position();
    const after = [
      ...items().filter((_, own) => own > at),
      ...items().filter((_, own) => own < at),
    ];
    const left = after.filter((item) => !isChecked(item) && !isDone(item));
    return left.find((item) => !item.beat === !current?.beat);
  }

  /** Make an edit, and go on. @param {Change} change @param {(item: Item) => boolean} [isDone] */
  function decide(change, isDone) {
    if (!recording.mayEdit()) return;
    const next = nextUnchecked(isDone);
    const { finding } = current ?? {};
    if (next) open(next);
    else
      toast(
        finding ? "That was the last finding to check." : "That was the last beat of these lists.",
      );
    recording.edit(change);
  }

  /** The current item, unless the reader has scrolled far away or it is gone. */
  function judged() {
    if (!current || isGone()) {
      const next = nextUnchecked();
      if (next) open(next);
      return null;
    }
    const stop_s = current.finding?.stop_s ?? current.at_s;
    if (stop_s >= strip.start_s && current.at_s <= strip.stop_s) return current;
    open(current);
    toast("This is what the key would judge. Press it again.");
    return null;
  }

  /** @param {string} action @param {Item} item @returns {Change} */
  const verdict = (action, { list, at_s }) => ({ do: action, kind: list, start_s: at_s });

  function accept() {
    const item = judged();
    if (item?.beat) decide({ do: "label", beats: [item.beat.sample], value: item.beat.label });
    else if (item?.finding?.status === "accepted") open(nextUnchecked() ?? item);
    else if (item) decide(verdict("accept", item));
  }

  function reject() {
    const item = judged();
    if (item)
      decide(item.beat ? { do: "delete", beats: [item.beat.sample] } : verdict("reject", item));
  }

  function rename() {
    const item = judged();
    if (!item) return;
    if (item.beat) {
      const labels = LABEL_KEYS.map((key) => key.toUpperCase()).map((value) => ({
        value,
        name: value,
      }));
      return choose("Label this beat", labels, (value) =>
        decide({ do: "label", beats: [item.beat?.sample], value }),
      );
    }
    const { name, renames } = recording.kind(item.list);
    choose(`Rename ${name} as`, renames, (value) => decide({ ...verdict("rename", item), value }));
  }

  function acceptRest() {
    const list = current && listOf(current);
    const count = list?.items.filter((item) => !isChecked(item)).length;
    if (!list || list.isBeats || !count) return toast("This list has no finding left to accept.");
    const change = { do: "accept_rest", kind: list.key, revision: recording.status.revision };
    confirm(
      `${list.name}: accept the remaining ${counted(count, "finding")}?`,
      "Accept all",
      () => decide(change, (item) => item.list === list.key),
      el("p", {}, "The report will say that they were checked."),
    );
  }

  /** @param {string} value */
  function label(value) {
    const beat = isGone() ? undefined : current?.beat;
    const isOwn = beat && strip.selection.sample === beat.sample;
    if (!isOwn) actions.label(value);
    else if (judged()) decide({ do: "label", beats: [beat.sample], value });
  }

  function drawHeading() {
    const list = current && !isGone() ? listOf(current) : undefined;
    if (!current || !list) {
      const text = current
        ? "Your edit has removed this from its list."
        : "There is nothing to check.";
      const next = current && button("Next", accept, { key: "a", className: "primary" });
      return fill(heading, el("span", { className: "grow words" }, text), next);
    }
    const { finding } = current;
    const rejection = finding ? recording.kind(finding.kind).rejection : "delete the beat";
    const isLong = finding && finding.stop_s - finding.start_s > 0.85 * strip.width_s;
    fill(
      heading,
      el("span", { className: "grow words" }, el("strong", {}, list.name), ` ${current.words}`),
      isLong && button("Onset", () => showEnd("start_s"), { key: "b" }),
      isLong && button("End", () => showEnd("stop_s"), { key: "e" }),
      button("Accept", accept, { key: "a", className: "primary" }),
      button(`Reject: ${rejection}`, reject, { key: "x" }),
      button(capital(finding ? "rename" : "relabel"), rename, { key: "r" }),
    );
  }

  /** @param {"start_s" | "stop_s"} end */
  function showEnd(end) {
    if (current) recording.go(current.finding?.[end] ?? current.at_s);
  }

  /** @type {Command[]} */
  const own = [
    { keys: ["a", "Enter"], title: "Accept, and go to the next", run: accept },
    {
      keys: ["x"],
      title: "Reject. With a stretch selected, mark that as noise",
      run: () => (strip.selection.stretch ? actions.rhythm("noise") : reject()),
    },
    {
      keys: ["r"],
      title: "Rename. With a stretch selected, set its rhythm",
      run: () => (strip.selection.stretch ? actions.rhythm() : rename()),
    },
    { keys: ["Shift+a"], title: "Accept the rest of this kind", run: acceptRest },
    {
      keys: ["↑", "↓"],
      title: "The finding before or after",
      run: (key) => step(key === "↑" ? -1 : 1),
    },
    {
      keys: ["Shift+↑", "Shift+↓"],
      title: "The list before or after",
      run: (key) => stepList(key === "Shift+↑" ? -1 : 1),
    },
    {
      keys: ["b", "e"],
      title: "The finding's onset or end",
      run: (key) => showEnd(key === "b" ? "start_s" : "stop_s"),
    },
    { keys: LABEL_KEYS, title: "Label the selection", run: (key) => label(key.toUpperCase()) },
  ];
  const taken = own.flatMap(({ keys }) => keys);
  // The strip has no width before it is in the page.
  queueMicrotask(refresh);
  return {
    element: el("div", { className: "split" }, side.element, ecg.element),
    commands: [...own, ...ecg.commands.filter(({ keys }) => !taken.includes(keys[0]))],
    update(topic) {
      const hasMoved = topic === "place" && place("item") !== (current?.key ?? null);
      if (topic === "figures" || topic === "pending" || hasMoved) refresh();
      ecg.update(topic);
    },
    reveal(step) {
      restored = step;
      strip.reveal(step.at_s);
      if (recording.isCurrent) refresh();
    },
  };
}
