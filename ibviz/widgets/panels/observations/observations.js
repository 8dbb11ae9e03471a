// @ts-nocheck
import { CHOOSER_VIEWS, checklist, chooserButton } from "../../page/chooser.js";
import { breakable, h, note, term } from "../../page/dom.js";
import { panel, panelElement } from "../../page/link.js";
import { checkbox } from "../../page/menus.js";
import { aimChooser, previewing, questionPanel, swingBar } from "../questions/questions.js";

const WORTH_HINTS = {
  bits: "How much you can expect to learn about the query, in bits. One bit settles a question that was an even bet.",
  share:
    "The share of your doubt about the query that you can expect this to remove. A rare outcome leaves too few bits to count.",
};
const CHOOSER = {
  command: "observable",
  label: "of",
  hint: "Choose the nodes that can be observed",
  shortcut: "leaves",
};

function outcomeButton(link, question, row, [state, label, chance, then, values]) {
  const attributes = {
    "data-outcome": state,
    title: `The chance of seeing this is ${chance}. The answer would then be ${then}. Click to observe it.`,
    onclick: () => link.send("observe", row.node, state),
    ...previewing(link, question, "if so", values),
  };
  return h(
    "button.ibviz-outcome",
    attributes,
    h("span", {}, label),
    h("small", {}, `${chance} likely`),
    h("span", {}, `→ ${then}`),
  );
}

function drawObservations({ link, send }, question, view, isTinted) {
  const among = h("div.ibviz-among", {}, chooserButton(link, CHOOSER, view.among));
  if (!view.rows.length)
    return [
      among,
      h("header", {}, note("Nothing that is left to observe would change the answer.")),
    ];
  const scale = { low: 0, high: view.rows[0].bits, now: 0 };
  const rows = view.rows.map((row) =>
    h(
      "li",
      { "data-candidate": row.node },
      h(
        "div.ibviz-measure",
        {},
        h("strong", {}, breakable(row.label)),
        swingBar(scale, [0, row.bits]),
        term(row.worth[0], WORTH_HINTS[row.worth[1]], { tabindex: null }),
      ),
      row.outcomes.map((outcome) => outcomeButton(link, question, row, outcome)),
    ),
  );
  const more = view.bits.length - rows.length;
  const rest = [
    more && `${more} more would tell less.`,
    view.idle && `${view.idle} would tell nothing.`,
  ];
  const tint = checkbox(
    "Tint cards",
    "The greener a card, the more it would tell",
    Boolean(isTinted),
    (isOn) => link.set("isTinted", isOn),
  );
  return [
    among,
    h("header", {}, aimChooser(send, question), tint),
    h("div.ibviz-scroller", {}, h("ol", {}, rows), note(rest.filter(Boolean).join(" "))),
  ];
}

const questionOfNext = questionPanel(
  "next",
  ["observations", "isTinted", "choosing"],
  drawObservations,
);
// It stands apart, so as to stay open while the answer is worked out again.
const nodesToObserve = panel("observable", CHOOSER_VIEWS, ({ link }) => checklist(link, CHOOSER));

export default (link) => panelElement("observations", questionOfNext(link), nodesToObserve(link));
