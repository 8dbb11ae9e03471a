// The account of the answer, as a waterfall. Pointing at a line lights its route on the graph.
import { copyLink } from "../../page/copying.js";
import { breakable, h, note } from "../../page/dom.js";
import { aimChooser, pointing, questionPanel } from "../questions/questions.js";

/** @typedef {import("../../page/link.js").Link} Link */
/**
 * @typedef {object} Row a step or, without a `span`, a finding that was set aside
 * @property {string} node
 * @property {string} label
 * @property {string} gloss
 * @property {string} sentence
 * @property {[from: number, to: number]} [span]
 * @property {string} [after]
 * @property {string | null} [ratio]
 * @property {[number, string][]} [answer]
 * @property {object} [route]
 */
/** @typedef {{note?: string, prior: string, start: number, rows: Row[], text: string, subject: string}} View */

/** @type {(span: [number, number], start: number) => HTMLElement} */
function bar([from, to], start) {
  const style = `--from:${Math.min(from, to)};--to:${Math.max(from, to)}`;
  const way = Math.abs(to - from) < 0.01 ? "still" : to > from ? "up" : "down";
  return h("span.ibviz-fall", { style: `--now:${start}` }, h("i", { style, "data-kind": way }));
}

/** @type {(link: Link, query: string, view: View, row: Row) => HTMLElement} */
function line(link, query, { start, subject }, { node, label, gloss, sentence, span, ...step }) {
  const route = { ...(step.route ?? { dims: true, arcs: [], marks: [] }), subject, sentence };
  const preview = step.answer ? { query, heading: "so far", answer: step.answer } : null;
  return h(
    "li.ibviz-step",
    {
      "data-finding": node,
      "data-idle": !span,
      tabindex: 0,
      ...pointing(link, { route, preview }),
    },
    h("span", {}, breakable(label)),
    span && [bar(span, start), h("strong", {}, step.after)],
    (gloss || step.ratio) &&
      h("small", {}, step.ratio && h("b", {}, `${step.ratio} `), breakable(gloss)),
  );
}

/** @type {(context: import("../../page/link.js").Context, question: any, view: View) => unknown} */
function drawWhy({ link, send }, question, view) {
  if (view.note) return h("header", {}, note(view.note));
  return [
    h(
      "header",
      {},
      aimChooser(send, question),
      h("span", {}, "starts at ", h("strong", {}, view.prior)),
      copyLink(link, "Copy the account as sentences, for a report", () => view.text),
    ),
    h(
      "ol.ibviz-scroller",
      {},
      view.rows.map((row) => line(link, question.query, view, row)),
    ),
  ];
}

export default questionPanel("why", ["why"], drawWhy);
