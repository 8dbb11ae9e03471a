// What probably happened, in a few lines that exclude each other.
import { CHOOSER_VIEWS, checklist, chooserButton } from "../../page/chooser.js";
import { breakable, h, note, term } from "../../page/dom.js";
import { headline } from "../../page/headline.js";
import { iconButton } from "../../page/icons.js";
import { panel } from "../../page/link.js";
import { aimChooser, previewing } from "../questions/questions.js";

/** @typedef {import("../../page/link.js").Link} Link */
/** @typedef {[aimed: string, all: [number, string][]] | null} Answer */
/** @typedef {{share: [string, number], answer: Answer}} Figures */
/** @typedef {Figures & {values: string[], remark: string, detail: string[] | null}} Line */
/**
 * @typedef {object} View
 * @property {Line[]} lines
 * @property {string[]} common
 * @property {(Figures & {from: number}) | null} rest
 * @property {{query: string, label: string, states: string[][], aimed: string} | null} question
 * @property {string | null} outcome
 * @property {string[] | null} among
 * @property {string} note
 * @property {boolean} invites
 * @property {boolean} [isBusy]
 */

const HINT =
  "Each scenario names only what your evidence gives a reason to name. Exactly one of them is true, so their chances add up to 100%.";
/** @type {import("../../page/chooser.js").Chooser} */
const CHOOSER = {
  command: "explain_by",
  label: "by",
  hint: "Choose the nodes to explain by, such as the faults or the diseases",
  shortcuts: ["roots"],
};

/** @type {(link: Link, view: View, figures: Figures, words: any, attributes: object) => HTMLElement} */
function row(link, { question }, { share, answer }, words, attributes) {
  const preview = question && answer && previewing(link, question, "then", answer[1]);
  return h(
    "button.ibviz-entry.ibviz-scenario",
    { ...attributes, ...preview },
    headline(share, words),
    answer && h("span.ibviz-then", {}, `→ ${answer[0]}`),
  );
}

/** @type {(link: Link, view: View, line: Line, place: number, isHidden: boolean) => HTMLElement} */
function scenario(link, view, line, place, isHidden) {
  const words = [...line.values, line.remark].filter(Boolean).join(", ");
  const attributes = {
    "data-scenario": place + 1,
    "data-probability": line.share[1],
    "aria-pressed": Boolean(line.detail),
    title: `${words}\nThe chance of this is ${line.share[0]}. Click to see it on the graph.`,
    onclick: () => link.send("choose_scenario", place),
  };
  return h(
    "li",
    { hidden: isHidden },
    row(link, view, line, line, attributes),
    line.detail && note(line.detail.join(" ")),
  );
}

/** @type {(link: Link, view: View, showsAll: boolean) => HTMLElement} */
function lines(link, view, showsAll) {
  const { rest } = view;
  const isOpen = !rest || showsAll || view.lines.slice(rest.from).some((line) => line.detail);
  const remark = rest && `${view.lines.length - rest.from} other scenarios ▾`;
  const onclick = () => link.set("showsAllScenarios", !showsAll);
  return h(
    "ol",
    {},
    view.lines.map((line, place) =>
      scenario(link, view, line, place, !isOpen && place >= rest.from),
    ),
    rest &&
      h(
        "li",
        {},
        isOpen
          ? showsAll && h("button.ibviz-link", { "aria-expanded": true, onclick }, "fewer ▴")
          : row(
              link,
              view,
              rest,
              { values: [], remark },
              { "data-rest": true, "aria-expanded": false, onclick },
            ),
      ),
  );
}

/** @type {(link: Link, view: View) => HTMLElement} */
function heading(link, view) {
  const title = view.outcome
    ? [
        h("span", {}, "How ", h("b", {}, breakable(view.outcome)), " would come about"),
        iconButton("close", "Back to the evidence alone", () => link.send("ask_how")),
      ]
    : term("What probably happened", HINT);
  return h(
    "h4",
    {},
    title,
    view.question &&
      aimChooser(
        link.send,
        view.question,
        (_, state) => `→ ${state.length < 9 ? "chance of " : ""}${state}`,
      ),
  );
}

export default panel(
  "scenarios",
  ["scenarios", "showsAllScenarios", ...CHOOSER_VIEWS],
  ({ link, el }, /** @type {View} */ view, showsAll) => {
    el.ariaBusy = String(Boolean(view.isBusy));
    const hint = view.invites && " Click a state of the answer to see how it would come about.";
    const common = view.common?.length > 0 && breakable(view.common.join(", "));
    return [
      h("div.ibviz-among", {}, chooserButton(link, CHOOSER, view.among)),
      (view.lines.length > 0 || view.outcome || view.isBusy) && heading(link, view),
      h(
        "div.ibviz-scroller",
        {},
        view.note && note(h("span", { "data-scenario": 1 }, breakable(view.note)), hint),
        common && h("p.ibviz-common", {}, h("i", {}, "Always: "), common),
        view.lines.length > 0 && lines(link, view, Boolean(showsAll)),
      ),
      checklist(link, CHOOSER),
    ];
  },
);
