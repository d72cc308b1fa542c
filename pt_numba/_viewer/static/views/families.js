// The families of beats, each split by label.

/** @import {Recording} from "../recording.js" */
/** @import {Command, Group, View} from "../types.js" */
import { place, setPlace } from "../address.js";
import { LABEL_COLOURS, redrawing } from "../canvas.js";
import { badge, button, counted, el, fill, select } from "../dom.js";
import { LABEL_KEYS } from "../ecg/actions.js";
import { gainCommand, gainControl, leadControls } from "../ecg/controls.js";
import { coalesced } from "../server.js";
import { proposeChange } from "./relabel.js";
import { Sheet } from "./sheet.js";
import { drawSnippets, loadSnippets, SHAPE } from "./snippets.js";

const LABELS = LABEL_KEYS.map((key) => key.toUpperCase());
/** @type {[string, string][]} */
const ORDERS = [
  ["confidence", "Least sure first"],
  ["quality", "Noisiest first"],
  ["prematurity", "Most premature first"],
  ["time", "By time"],
];

/** @param {Group} group */
const keyOf = ({ family, label }) => `${family}${label}`;
/** @param {number} family */
const nameOf = (family) => (family < 0 ? "No family" : `Family ${family}`);

/** @param {Recording} recording @returns {View} */
export function familiesView(recording) {
  /** @type {Group[]} */
  let groups = [];
  let only = "";
  let isProposing = false;
  const shown = () => groups.filter(({ label }) => !only || label === only);
  const cards = el("div", { className: "cards" });
  const [heading, tools, foot] = ["bar verdict", "bar", "bar selection"].map((className) =>
    el("div", { className }),
  );
  const overlay = el("canvas", {
    className: "overlay",
    role: "img",
    "aria-label": "Beats drawn over each other",
  });
  const remark = el("small");
  const sheet = new Sheet(recording, drawBars);

  /** An edit changes few groups, so the others' beats are kept. @type {Map<string, ReturnType<typeof loadSnippets>>} */
  const kept = new Map();
  /** @param {number[]} samples */
  function examples(samples) {
    const key = samples.join();
    const loading = kept.get(key) ?? loadSnippets(recording, samples, SHAPE);
    kept.set(key, loading);
    loading.catch(() => kept.delete(key));
    return loading;
  }

  const drawOverlay = redrawing(
    overlay,
    coalesced(async () => {
      const { group } = sheet;
      const snippets = await examples(group?.examples ?? []);
      drawSnippets(overlay, recording, snippets, {
        colour: LABEL_COLOURS[group?.label ?? "N"],
        isNamed: true,
      });
      const which =
        snippets.length === group?.count
          ? "All its beats"
          : `${snippets.length} beats from all over`;
      remark.textContent = group ? `${which}, and their median` : "";
    }, recording.failed),
  );

  /** @type {WeakMap<Element, Group>} */
  const pictured = new WeakMap();
  const watcher = new IntersectionObserver((entries) => {
    for (const { target } of entries.filter(({ isIntersecting }) => isIntersecting)) {
      const { examples: all, label } = /** @type {Group} */ (pictured.get(target));
      const style = { leads: 1, colour: LABEL_COLOURS[label] };
      watcher.unobserve(target);
      examples(all.filter((_, at) => at % Math.ceil(all.length / 8) === 0))
        .then((snippets) =>
          drawSnippets(/** @type {HTMLCanvasElement} */ (target), recording, snippets, style),
        )
        .catch(recording.failed);
    }
  });

  /** @param {Group} group */
  function card(group) {
    const canvas = el("canvas");
    pictured.set(canvas, group);
    watcher.observe(canvas);
    const caption = el("span", {}, badge(group.label), group.count.toLocaleString("en"));
    const title = `${nameOf(group.family)}, ${group.label}`;
    const properties = { className: "card", title, "data-key": keyOf(group), tabIndex: -1 };
    return button(el("div", {}, canvas, caption), () => open(group), properties);
  }

  function drawCards() {
    watcher.disconnect();
    const scrolled = cards.scrollTop;
    const families = [...new Set(shown().map(({ family }) => family))].map((family) =>
      el(
        "section",
        {},
        el("h3", {}, nameOf(family)),
        ...shown()
          .filter((own) => own.family === family)
          .map(card),
      ),
    );
    fill(cards, ...families);
    cards.scrollTop = scrolled;
  }

  /** @param {Group | undefined} group */
  function open(group) {
    setPlace({ item: group ? keyOf(group) : null });
    for (const own of cards.querySelectorAll("button")) {
      own.ariaCurrent = String(own.dataset.key === place("item"));
    }
    cards.querySelector("[aria-current=true]")?.scrollIntoView({ block: "nearest" });
    sheet.show(group);
    drawOverlay();
    drawBars();
  }

  /** If the group is no more, the one that has taken its place is opened. @param {number} index */
  function redraw(index = 0) {
    drawCards();
    open(
      shown().find((group) => keyOf(group) === place("item")) ?? shown()[index] ?? shown().at(-1),
    );
  }

  const load = coalesced(async () => {
    const answer = await recording.get("groups");
    const index = Math.max(
      shown().findIndex((group) => keyOf(group) === place("item")),
      0,
    );
    groups = answer.groups;
    redraw(index);
  }, recording.failed);

  /** @param {string | null} value null deletes */
  async function relabel(value, wholeFamily = false) {
    const { group, selected } = sheet;
    if (!group || isProposing || !recording.mayEdit()) return;
    const part = selected.size
      ? { beats: [...selected] }
      : { family: group.family, label: group.label };
    const change = {
      do: value ? "label" : "delete",
      value,
      ...(wholeFamily ? { family: group.family } : part),
    };
    isProposing = true;
    await proposeChange(recording, change, () => sheet.clear()).catch(recording.failed);
    isProposing = false;
  }

  function drawBars() {
    const { group, selected, first, beats } = sheet;
    if (!group) {
      fill(foot);
      return fill(heading, "There are no such beats.");
    }
    const family = groups.filter((own) => own.family === group.family);
    const all = family.reduce((sum, { count }) => sum + count, 0);
    /** @param {boolean} whole */
    const labels = (whole) =>
      LABELS.map((label) =>
        button(badge(label), () => relabel(label, whole), {
          className: "tight",
          title: `Label ${whole ? "the whole family" : "them"} ${label}`,
        }),
      );
    fill(
      heading,
      el(
        "span",
        { className: "grow words" },
        el("strong", {}, nameOf(group.family)),
        " ",
        badge(group.label),
        ` ${counted(group.count, "beat")}`,
      ),
      selected.size ? `Label the ${selected.size} selected` : "Label this group",
      ...labels(false),
      button("Delete", () => relabel(null), { key: "d" }),
      ...(family.length > 1
        ? [
            el("span", { className: "apart" }, `All ${all.toLocaleString("en")} of the family`),
            ...labels(true),
          ]
        : []),
    );
    fill(
      foot,
      el(
        "span",
        { className: "grow words" },
        "Click or drag to select beats. Double click to see one in the ECG.",
      ),
      `${(first + 1).toLocaleString("en")} to ${(first + beats.length).toLocaleString("en")}`,
      button("Previous", () => sheet.move(-sheet.size), { key: "PgUp", disabled: first === 0 }),
      button("Next", () => sheet.move(sheet.size), {
        key: "PgDn",
        disabled: first + beats.length >= group.count,
      }),
    );
  }

  /** @param {string} value */
  function reorder(value) {
    Object.assign(sheet, { order: value, cursor: 0 });
    sheet.show(sheet.group);
    drawTools();
  }

  function drawTools() {
    const { display } = recording;
    const gain = gainControl(display, false);
    fill(
      tools,
      el("span", { className: "grow" }),
      leadControls(display),
      gain,
      select("Order of the sheet", ORDERS, sheet.order, reorder),
    );
  }

  /** @param {number} way */
  function step(way) {
    const group = shown()[shown().findIndex((own) => keyOf(own) === place("item")) + way];
    if (group) open(group);
  }

  /** @type {Command[]} */
  const commands = [
    {
      keys: ["↑", "↓"],
      title: "The group before or after",
      run: (key) => step(key === "↑" ? -1 : 1),
    },
    {
      keys: ["←", "→"],
      title: "The beat before or after",
      run: (key) => sheet.move(key === "←" ? -1 : 1),
    },
    {
      keys: ["PageUp", "PageDown"],
      title: "The sheet before or after",
      run: (key) => sheet.move(key === "PageUp" ? -sheet.size : sheet.size),
    },
    { keys: ["Space"], title: "Select the beat, or let it go", run: () => sheet.toggle() },
    { keys: ["Ctrl+a"], title: "Select the whole sheet", run: () => sheet.select(sheet.beats) },
    { keys: ["Escape"], title: "Select nothing", run: () => sheet.clear() },
    {
      keys: LABEL_KEYS,
      title: "Label the selection, or else the group",
      run: (key) => relabel(key.toUpperCase()),
    },
    {
      keys: LABEL_KEYS.map((key) => `Shift+${key}`),
      title: "Label the whole family",
      run: (key) => relabel(key.slice(-1).toUpperCase(), true),
    },
    {
      keys: ["d", "Delete"],
      title: "Delete the selection, or else the group",
      run: () => relabel(null),
    },
    { keys: ["Enter"], title: "See the beat in the ECG", run: () => sheet.openInEcg() },
    {
      keys: ["o"],
      title: "The next order of the sheet",
      run: () =>
        reorder(ORDERS[(ORDERS.findIndex(([own]) => own === sheet.order) + 1) % ORDERS.length][0]),
    },
    gainCommand(recording.display),
  ];

  /** @type {[string, string][]} */
  const choices = [
    ["", "All labels"],
    ...LABELS.map((label) => /** @type {[string, string]} */ ([label, `Only ${label}`])),
  ];
  const filter = select("Labels", choices, only, (value) => {
    only = value;
    redraw();
  });
  const side = el(
    "aside",
    { className: "sidebar" },
    el("div", { className: "bar" }, el("strong", { className: "grow" }, "Shapes of beat"), filter),
    cards,
  );
  const pictures = el(
    "div",
    { className: "pictures" },
    el("figure", {}, overlay, remark),
    sheet.element,
  );
  drawTools();
  load();
  return {
    element: el(
      "div",
      { className: "split" },
      side,
      el("section", { className: "bench" }, heading, tools, pictures, foot),
    ),
    commands,
    update(topic) {
      if (topic === "beats") load();
      if (topic === "display") drawTools();
      if (groups.length && (topic === "display" || topic === "place")) redraw();
    },
  };
}
