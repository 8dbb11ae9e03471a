import { button, h, note, table } from "./dom.js";
import { iconButton } from "./icons.js";
import { panel } from "./panel.js";

function findings(send, view) {
  const chips = view.findings.map(([node, text, isInConflict]) =>
    h(
      "span.ibviz-chip",
      { "data-conflict": isInConflict, title: text },
      h("span", {}, text),
      iconButton("close", `Retract ${node}`, () => send("retract", node)),
    ),
  );
  // Long evidence scrolls, so the title says how much there is.
  const title = chips.length > 1 ? `Evidence (${chips.length})` : "Evidence";
  return h(
    "section.ibviz-given",
    {},
    h("h4", {}, title, h("small", {}, view.evidence)),
    chips.length ? h("div.ibviz-chips", {}, chips) : note("Click a state on a card to observe it."),
  );
}

function answerRow(row) {
  const [low, high] = row.bounds ?? [0, 0];
  const style = `--p:${row.value ?? 0};--low:${low};--high:${high};--list:${row.estimate ?? 0}`;
  return h(
    "div.ibviz-answer",
    { "data-state": row.state, "data-value": row.value, style },
    h("span", { title: row.state }, row.state),
    h("span.ibviz-track", {}, h("i"), low < high && h("u"), row.estimateText && h("b")),
    h("strong", {}, row.text ?? "…"),
    h("span.ibviz-estimate", {}, row.estimateText),
    row.note && h("small", {}, row.note),
  );
}

function answer(send, { node, kind, rows }, view) {
  const title = `P(${node}${view.findings.length ? " | evidence" : ""})`;
  const hasEstimate = rows.some((row) => row.estimateText);
  return h(
    "section.ibviz-query",
    { "data-query": node },
    h(
      "h4",
      {},
      h("span", { title }, title),
      iconButton("close", `Stop querying ${node}`, () => send("unquery", node)),
    ),
    h(
      "div.ibviz-answer.ibviz-legend",
      {},
      h("strong", { "data-kind": kind }, kind),
      h(
        "span",
        { title: "The estimate from the listed assignments alone" },
        hasEstimate && "▲ list",
      ),
    ),
    rows.map(answerRow),
  );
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

function answers(send, view) {
  if (!view.queries.length) {
    return h("section", {}, h("h4", {}, "Query"), note("Click a card's name to ask about it."));
  }
  const names = view.queries.map((query) => query.node).join(", ");
  return [
    view.queries.map((query) => answer(send, query, view)),
    view.joint.length > 0 && h("section", {}, table("ibviz-sum", [names, "jointly"], view.joint)),
  ];
}

export default panel(
  "posterior",
  ["_view"],
  ({ send }, view) =>
    view && [findings(send, view), view.error ? failure(send, view) : answers(send, view)],
);
