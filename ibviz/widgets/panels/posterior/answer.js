// A query node's answer: a row for each state or a histogram, and its line among several.
import { breakable, h, term } from "../../page/dom.js";
import { iconButton } from "../../page/icons.js";

/** @typedef {import("../../page/link.js").Link} Link */
/** @typedef {{bar?: number, text?: string}} Figures */
/**
 * @typedef {object} Named
 * @property {string} state
 * @property {string} label
 * @property {Record<string, [number, string]>} asides
 * @property {number | null} [value]
 * @property {[number, number] | null} [bounds]
 * @property {string} [note]
 */
/** @typedef {Named & Figures} Row */
/**
 * @typedef {object} Query
 * @property {string} node
 * @property {string} label
 * @property {string} kind
 * @property {string} mean
 * @property {Row[]} rows
 * @property {Figures & {label: string}} line
 * @property {{top: number, texts: string[], likeliest: string}} [histogram]
 * @property {Figures & {states: string[]}} [rest] the rare ones of many states
 */
/** @typedef {{queries: Query[], findings: unknown[], outcome: string[] | null, asked: string, opened: string | null}} View */

const MEAN_HINT =
  "SD is the standard deviation. Each state counts as one number, so the spread inside a range is left out.";
const MOST_NAMED_COLUMNS = 12;
/** @type {Record<string, [string, string]>} */
const COLUMNS = {
  list: ["▲ list", "The estimate from the listed explanations alone"],
  prior: ["prior", "The probability without any evidence"],
  last: ["last", "The probability before the last change"],
};
/** @type {Record<string, string>} */
const KINDS = {
  exact: "Worked out exactly, given your evidence",
  bounded: "Not exact yet. The line on each bar is sure to hold the true value.",
  sampled:
    "Estimated from random samples. The true value is probably within the margin, but not surely.",
  unknown: "Neither the bounds nor the samples can be trusted here, so no number is given.",
};

/** @type {(figures: Partial<Row>) => HTMLElement} */
function track({ bar, bounds, asides }) {
  const [low, high] = bounds ?? [0, 0];
  const style = `--p:${bar ?? 0};--low:${low};--high:${high};--list:${asides?.list?.[0] ?? 0}`;
  return h("span.ibviz-track", { style }, h("i"), low < high && h("u"), asides?.list && h("b"));
}

/** @type {(link: Link, view: View, node: string, row: Row) => Record<string, unknown>} */
function askingHow(link, { outcome }, node, { state, label, value }) {
  return {
    "data-state": state,
    "data-value": value,
    "aria-pressed": outcome?.[0] === node && outcome[1] === state,
    title: `${label}: how would this come about? Click to see.`,
    onclick: () => link.send("ask_how", node, state),
  };
}

/** @type {(row: Row, attributes: object) => HTMLElement} */
function stateRow(row, attributes) {
  return h(
    "button.ibviz-answer",
    { ...attributes },
    h("span", {}, breakable(row.label)),
    track(row),
    Object.entries(row.asides).map(([key, [, text]]) =>
      h("span.ibviz-aside", { "data-column": key, title: COLUMNS[key][1] }, text),
    ),
    h("strong", {}, row.text ?? "…"),
    row.note && h("small", {}, row.note),
  );
}

/** @type {(link: Link, view: View, query: Query, rows: Row[]) => unknown} */
function stateRows(link, view, { node, rest }, rows) {
  const showsAll = Boolean(link.get("showsAllStates"));
  const onclick = () => link.set("showsAllStates", !showsAll);
  const others = rest && {
    ...rest,
    state: "",
    label: `${rest.states.length} others ▾`,
    asides: {},
  };
  return [
    rows.map((row) => {
      const hidden = !showsAll && Boolean(rest?.states.includes(row.state));
      return stateRow(row, { hidden, ...askingHow(link, view, node, row) });
    }),
    others &&
      (showsAll
        ? h("button.ibviz-link", { "aria-expanded": true, onclick }, "fewer ▴")
        : stateRow(others, { "aria-expanded": false, "data-others": true, onclick })),
  ];
}

/** The likeliest state has its row too. @type {(link: Link, view: View, query: Query, rows: Row[]) => unknown} */
function histogram(link, view, query, rows) {
  const { top, texts, likeliest } = /** @type {NonNullable<Query["histogram"]>} */ (
    query.histogram
  );
  const most = Math.max(top, ...rows.map(({ bar }) => bar ?? 0));
  const columns = rows.map((row, place) => {
    const { prior } = row.asides;
    const style = `--p:${(row.bar ?? 0) / most};--prior:${(prior?.[0] ?? 0) / most}`;
    const figures = `${row.label}: ${row.text ?? "…"}${prior ? `. The line is its prior, ${prior[1]}` : ""}`;
    const title = `${figures}. Click to see how it would come about.`;
    return h(
      "button",
      { ...askingHow(link, view, query.node, row), title, "aria-label": figures },
      h("b", {}, rows === query.rows && texts[place]),
      h("i", { style, "data-has-prior": Boolean(prior) }),
      h("span", {}, row.label),
    );
  });
  const row = rows.find(({ state }) => state === likeliest) ?? rows[0];
  const { onclick, title } = askingHow(link, view, query.node, row);
  return [
    stateRow(row, { onclick, title }),
    h("div.ibviz-histogram", { "data-dense": rows.length > MOST_NAMED_COLUMNS }, columns),
  ];
}

/** @type {(link: Link, view: View, query: Query, isHidden?: boolean) => HTMLElement} */
export function answer(link, view, query, isHidden = false) {
  const { node, label, kind } = query;
  const preview = link.get("preview")?.query === node && link.get("preview");
  const rows = preview
    ? query.rows.map((row, place) => {
        const [bar, text] = preview.answer[place];
        return { ...row, bar, text };
      })
    : query.rows;
  const name = kind === "exact" && view.findings.length ? "posterior" : kind;
  const columns = Object.keys(rows[0].asides);
  const attributes = { "data-query": node, "data-kind": kind, "data-previewed": Boolean(preview) };
  return h(
    "section.ibviz-query",
    { ...attributes, hidden: isHidden, style: `--asides:${columns.length}` },
    h(
      "div.ibviz-answer.ibviz-legend",
      {},
      h(
        "h4",
        {},
        h("span", { title: label }, breakable(label)),
        iconButton("close", `Stop querying ${node}`, () => link.send("unquery", node)),
      ),
      columns.map((key) => term(...COLUMNS[key], { "data-legend": key })),
      h(
        "strong",
        { "data-kind": kind },
        preview ? preview.heading : kind && term(name, KINDS[kind]),
      ),
    ),
    (query.histogram ? histogram : stateRows)(link, view, query, rows),
    query.mean &&
      h("div.ibviz-answer.ibviz-mean", {}, h("small", { title: MEAN_HINT }, query.mean)),
  );
}

/** @type {(link: Link, view: View) => unknown} */
export function differential(link, view) {
  return view.queries.map((query) => {
    const { node, label, kind, line } = query;
    const attributes = {
      "data-line": node,
      "data-kind": kind,
      "aria-current": node === view.asked || null,
      "aria-expanded": node === view.opened,
      title: "Click for all its states. The tabs below are about the line that is marked.",
      onclick: () => link.send("lead", node),
    };
    return [
      h(
        "button.ibviz-answer.ibviz-line",
        attributes,
        h("span", {}, breakable(label)),
        h("span", {}, breakable(line.label)),
        track(line),
        h("strong", {}, line.text),
      ),
      answer(link, view, query, node !== view.opened),
    ];
  });
}
