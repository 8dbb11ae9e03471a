// @ts-nocheck
import { button, h, note, table, term } from "../../page/dom.js";
import { iconButton } from "../../page/icons.js";
import { panel } from "../../page/link.js";
import { KEEP_HINT } from "../cases/cases.js";
import { answer, differential } from "./answer.js";

// frame.css has the same height.
const MOST_HEIGHT_FOR_ONE_LINE = 330;
const EVIDENCE_HINT = "How probable it was, beforehand, to see all of these findings together";

function findings({ send, link }, view, showsAll) {
  const chips = [...view.forced, ...view.findings].map(([node, text, isInConflict], place) =>
    h(
      "span.ibviz-chip",
      {
        "data-forced": place < view.forced.length,
        "data-conflict": isInConflict,
        title: text,
      },
      h("span", {}, text),
      iconButton("close", `Retract ${node}`, () => send("retract", node)),
    ),
  );
  const onclick = () => link.set("showsAllFindings", !showsAll);
  return h(
    "section.ibviz-given",
    {},
    h(
      "h4",
      {},
      view.forced.length ? "Given" : "Evidence",
      h("button.ibviz-link", { hidden: true, "aria-expanded": Boolean(showsAll), onclick }),
      chips.length > 0 &&
        !link.get("part") &&
        h(
          "button.ibviz-link",
          { title: KEEP_HINT, "aria-label": "Keep as a case", onclick: () => send("keep_case") },
          "keep",
        ),
      h("small", {}, view.evidence && term(view.evidence, EVIDENCE_HINT)),
    ),
    chips.length
      ? h("div.ibviz-chips", { "data-all": Boolean(showsAll) }, chips)
      : note("Point at a card, then click one of its states."),
    view.saved &&
      button(`Enter the ${view.saved} saved in the file`, null, () => send("enter_saved")),
  );
}

/** Findings past the first lines are put away and counted, unless they are in conflict. */
function countHiddenFindings(el) {
  const chips = [...el.querySelectorAll(".ibviz-chip")];
  const more = el.querySelector(".ibviz-link");
  if (chips.length < 2) return;
  for (const chip of chips) chip.hidden = false;
  const isLow = el.closest(".ibviz-side")?.clientHeight <= MOST_HEIGHT_FOR_ONE_LINE;
  const tops = chips.map((chip) => chip.offsetTop);
  const firstHidden = [...new Set(tops)][isLow ? 1 : 2];
  const hidden = chips.filter(
    (chip, place) => tops[place] >= firstHidden && !chip.matches("[data-conflict]"),
  );
  const showsAll = more.ariaExpanded === "true";
  for (const chip of hidden) chip.hidden = !showsAll;
  more.hidden = !hidden.length;
  more.textContent = showsAll ? "fewer ▴" : `${hidden.length} more ▾`;
}

function failure(send, view) {
  return h(
    "section.ibviz-failure",
    { role: "alert" },
    h("p", {}, view.error),
    view.isImpossible &&
      button("Take it back", "Undo what made the evidence impossible", () => send("undo_conflict")),
  );
}

function answers(link, view) {
  if (!view.queries.length) {
    return h(
      "section",
      {},
      h("h4", {}, "Query"),
      note(`${view.isEditing ? "Shift-click" : "Click"} a card's name to ask about it.`),
    );
  }
  if (view.queries.length === 1) return answer(link, view, view.queries[0]);
  const showsJoint = Boolean(link.get("showsJoint"));
  const joint = {
    hidden: !view.joint.length,
    title: "The likeliest combinations of their states",
    "aria-expanded": showsJoint,
    onclick: () => link.set("showsJoint", !showsJoint),
  };
  return h(
    "section.ibviz-differential",
    {},
    h(
      "h4",
      {},
      "Likeliest first",
      h("button.ibviz-link", joint, `together ${showsJoint ? "▴" : "▾"}`),
    ),
    differential(link, view),
    showsJoint &&
      view.joint.length > 0 &&
      table("ibviz-sum", [view.jointLabel, "jointly"], view.joint),
  );
}

export const posteriorPanel = panel(
  "posterior",
  ["answer", "showsAllFindings", "preview", "showsAllStates", "showsJoint"],
  (context, view, showsAll) => [
    findings(context, view, showsAll),
    view.error ? failure(context.send, view) : answers(context.link, view),
  ],
  (link, el) => {
    const afterDrawing = () => countHiddenFindings(el);
    link.watchSize(el, afterDrawing);
    link.follow(["drawer"], () => requestAnimationFrame(afterDrawing));
    // Measuring lays the page out, which is best done once the other panels have drawn too.
    return { afterDrawing: () => queueMicrotask(afterDrawing) };
  },
);
