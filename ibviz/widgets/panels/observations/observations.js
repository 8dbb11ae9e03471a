// @ts-nocheck
import { CHOOSER_VIEWS, checklist, chooserButton } from "../../page/chooser.js";
import { breakable, h, note, term } from "../../page/dom.js";
import { panel, panelElement } from "../../page/link.js";
import { checkbox } from "../../page/menus.js";
import { aimChooser, previewing, questionPanel, swingBar } from "../questions/questions.js";

const SHARE_HINT =
  "The share of your doubt about the query that you can expect this to remove. The bar runs from the least answer that it could give to the greatest.";
const FORCE_HINT = "Set each node by intervening, in place of observing it";
const TINT_HINT = "The greener a card, the higher it stands in this list";
const CHOOSER = {
  command: "observable",
  label: "of",
  hint: "Choose the nodes that can be observed, or set",
  shortcuts: ["roots", "leaves"],
};

function outcomeButton(link, question, isForced, node, [state, label, chance, then, answer]) {
  const title = isForced
    ? `The answer would be ${then}. Click to force this.`
    : `The chance of seeing this is ${chance}. The answer would then be ${then}. Click to observe it.`;
  const onclick = () => link.send(isForced ? "force" : "observe", node, state);
  return h(
    "button.ibviz-outcome",
    { "data-outcome": state, title, onclick, ...previewing(link, question, "if so", answer) },
    h("span", {}, breakable(label)),
    !isForced && h("small", {}, `${chance} likely`),
    h("span", {}, `→ ${then}`),
  );
}

function drawObservations({ link, send }, question, view, isTinted) {
  const { now, isForced } = view;
  const ends = [now, ...view.rows.flatMap((row) => row.ends)];
  const scale = { low: Math.min(...ends), high: Math.max(...ends), now };
  const rows = view.rows.map(({ node, label, ends: [low, high], share, outcomes }) => {
    const middle = Math.min(Math.max(now, low), high);
    return h(
      "li",
      { "data-candidate": node },
      h(
        "div.ibviz-measure",
        { "data-forced": isForced },
        h("strong", {}, breakable(label)),
        swingBar(scale, [low, middle, "down"], [middle, high, "up"]),
        !isForced && term(`tells ${share}`, SHARE_HINT, { tabindex: null }),
      ),
      h(
        "div.ibviz-outcomes",
        {},
        outcomes.map((each) => outcomeButton(link, question, isForced, node, each)),
      ),
    );
  });
  const more = view.worth.length - rows.length;
  const verb = isForced ? "do" : "tell";
  const rest = rows.length
    ? [
        more && `${more} more would ${verb} less.`,
        view.idle && `${view.idle} would ${verb} nothing.`,
      ]
    : [`Nothing that is left to ${isForced ? "force" : "observe"} would change the answer.`];
  return [
    h("div.ibviz-among", {}, chooserButton(link, CHOOSER, view.among)),
    h(
      "header",
      {},
      aimChooser(send, question),
      checkbox("Force", FORCE_HINT, isForced, (isOn) => send("force_next", isOn)),
      checkbox("Tint cards", TINT_HINT, Boolean(isTinted), (isOn) => link.set("isTinted", isOn)),
    ),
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
