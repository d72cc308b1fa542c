// The lists beside the findings' ECG. Only the current one is unfolded.

/** @import {Recording} from "../recording.js" */
/** @import {Item, List} from "./lists.js" */
import { button, el, fill, meter, select } from "../dom.js";
import { isChecked } from "./lists.js";

/** @type {Record<string, string>} */
const SIGNS = { accepted: "✓", edited: "✎", saving: "…" };
const AROUND = 40; // rows on each side of the current one; thousands would slow every key

/** @param {Recording} recording @param {(item: Item) => void} open @param {() => void} reordered */
export function sidebar(recording, open, reordered) {
  const total = el("div", { className: "total" });
  const body = el("div", { className: "lists" });
  const order = select(
    "Order in each list",
    [
      ["gravity", "Gravest first"],
      ["time", "By time"],
    ],
    sessionStorage.getItem("order") ?? "gravity",
    (value) => {
      sessionStorage.setItem("order", value);
      reordered();
    },
  );

  /** @param {Item} item @param {boolean} isCurrent */
  function row(item, isCurrent) {
    const status = item.finding?.status ?? "";
    const { clock, about } = recording;
    const day = clock.day(item.at_s);
    const parts = [
      el("span", { className: "sign", title: status }, SIGNS[status] ?? ""),
      el(
        "span",
        { title: day },
        `${about.days.length > 2 ? day.replace(/^\d{4}-/, "") : ""} ${clock.time(item.at_s)}`,
      ),
      el("span", {}, item.words),
    ];
    const properties = { className: `item ${status}`, "aria-current": isCurrent, tabIndex: -1 };
    return button(el("div", {}, ...parts), () => open(item), properties);
  }

  /** @param {List} list @param {Item | undefined} current */
  function section({ key, name, items, count, isBeats }, current) {
    const done = items.filter(isChecked).length;
    const words = isBeats
      ? count.toLocaleString("en")
      : `${done === count ? "✓ " : ""}${done} of ${count}`;
    const isOpen = key === current?.list;
    const head = button(
      el("div", {}, el("span", {}, name), el("span", {}, words)),
      () => open(items.find((item) => !isChecked(item)) ?? items[0]),
      { className: "head", "aria-expanded": isOpen },
    );
    if (!isOpen) return [head];
    const at = items.findIndex((item) => item.key === current.key);
    const [first, stop] = [Math.max(at - AROUND, 0), at + AROUND];
    /** @param {Item | undefined} item @param {string} text */
    const more = (item, text) => item && button(text, () => open(item), { className: "item more" });
    const rows = items.slice(first, stop).map((item) => row(item, item.key === current.key));
    const ends = [
      more(items[first - 1], `${first} before`),
      more(items[stop], `${items.length - stop} more`),
    ];
    return [head, el("div", { className: "items" }, ends[0], ...rows, ends[1])];
  }

  /** @param {List[]} lists @param {Item | undefined} current */
  function draw(lists, current) {
    const { length } = recording.findings;
    const done = recording.findings.filter(({ status }) => status !== "automatic").length;
    fill(
      total,
      el("strong", {}, `${done} of ${length} checked`),
      meter(length ? done / length : 1),
    );
    const scrolled = body.querySelector(".items")?.scrollTop ?? 0;
    fill(body, ...lists.flatMap((list) => section(list, current)));
    body.querySelector(".items")?.scrollTo(0, scrolled);
    body.querySelector("[aria-current=true]")?.scrollIntoView({ block: "nearest" });
  }

  const element = el(
    "aside",
    { className: "sidebar" },
    el("div", { className: "bar" }, total, order),
    body,
  );
  return { element, draw, isByTime: () => order.value === "time" };
}
