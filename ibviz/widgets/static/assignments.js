import { button, h, note, table } from "./dom.js";
import { panel } from "./panel.js";

const COLUMNS = [
  ["#", "Rank"],
  ["P", "The assignment's probability"],
  ["adds", "The share of the evidence's probability that no earlier entry holds"],
  ["covered", "The share of the evidence's probability that the list holds up to here"],
];

function entry(send, row, index, isSelected) {
  const figure = ([text, title]) => h("span", { title }, text);
  const values = row.values.map(([text, role], place) =>
    h("span", { "data-role": role }, place < row.values.length - 1 ? `${text}, ` : text),
  );
  return h(
    "button.ibviz-entry",
    {
      "data-rank": index + 1,
      "aria-pressed": isSelected,
      onclick: () => send("toggle", index),
    },
    h("strong", {}, `${index + 1}`),
    [[row.probability, row.range], row.added, row.coverage].map(figure),
    h("span.ibviz-values", {}, values.length ? values : "the evidence alone"),
  );
}

function overlapSum(send, overlap) {
  const terms = overlap.terms.map(([sign, name, value]) => [`${sign} ${name}`, value]);
  const rest = overlap.isComplete ? [] : [["further terms", "…"]];
  const sum = [
    note(`It overlaps ${overlap.overlaps}, so it adds less than its probability:`),
    table("ibviz-sum.ibviz-totalled", [], [...terms, ...rest, ["= mass added", overlap.added]]),
  ];
  return h(
    "div.ibviz-overlap",
    {},
    overlap.overlaps ? sum : note("It overlaps no earlier entry, so it adds all its mass."),
    button("Draft from this", "Change it and test the IB condition", () => send("draft")),
  );
}

function drawList({ send }, view, selected, overlap) {
  if (!view) return null;
  const rows = view.rows.map((row, index) =>
    h(
      "li",
      {},
      entry(send, row, index, index === selected),
      index === selected && overlap?.index === index && overlapSum(send, overlap),
    ),
  );
  const headings = COLUMNS.map(([text, title]) => h("span", { title }, text));
  return [
    h("h4", {}, "Assignments", h("small", {}, rows.length > 0 && "click one to see it")),
    h(
      "div.ibviz-scroller",
      {},
      h("div.ibviz-entry.ibviz-legend", { hidden: !rows.length }, headings),
      h("ol", {}, rows),
      h(
        "footer",
        {},
        view.canGrow ? button("List more", null, () => send("more")) : note(view.note),
      ),
    ),
  ];
}

function startList({ el }) {
  let shown = null;
  // An entry that was selected elsewhere comes into view, without moving the page.
  const afterDrawing = () => {
    const selected = el.querySelector("[aria-pressed=true]");
    if (selected && selected !== shown) {
      const scroller = el.querySelector(".ibviz-scroller");
      const offset = selected.getBoundingClientRect().top - scroller.getBoundingClientRect().top;
      if (offset < 0 || offset > scroller.clientHeight - 30) scroller.scrollTop += offset - 30;
    }
    shown = selected;
  };
  return { afterDrawing };
}

export default panel("assignments", ["_view", "_selected", "_overlap"], drawList, startList);
