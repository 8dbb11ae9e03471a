// @ts-nocheck
import { choice, h, note, segments, term } from "../../page/dom.js";
import { panel } from "../../page/link.js";
import { entryCurve } from "../sensitivity/sensitivity.js";
import { pager, Typing } from "./typing.js";

function cubeMark(cube, text, attributes = {}) {
  return h(
    "span.ibviz-cube",
    { "data-used": cube.isUsed, title: cube.context, ...attributes },
    text,
  );
}

/** The pieces of hypercubes beside one row. Pieces in rows that follow each other join up. */
function lanes(cubes, place) {
  const here = cubes.filter(({ rows }) => rows[0] <= place && place <= rows.at(-1));
  const marks = here.map((cube) => {
    const has = (offset) => cube.rows.includes(place + offset);
    const style = `grid-column:${cube.lane + 1}`;
    if (!has(0)) return h("span.ibviz-bridge", { style });
    const joins = { "data-joins-above": has(-1), "data-joins-below": has(1) };
    return cubeMark(cube, !has(-1) && `${cube.label}`, { style, ...joins });
  });
  return h("td.ibviz-lanes", {}, h("div", {}, marks));
}

function probabilityCell(typing, view, row, column, sensed) {
  const [state] = view.columns[column];
  const isSensed = view.isEditable && sensed?.[1] === row.number && sensed[2] === state;
  const attributes = { "data-chosen": state === view.state, "data-sensed": isSensed };
  return h("td", attributes, typing.input(row, column));
}

function probabilities(send, typing, view, sensed) {
  const drawn = sensed ? [] : view.cubes.filter((cube) => cube.rows.length);
  const states = view.columns.map(([state, label]) => {
    const attributes = {
      "aria-pressed": state === view.state,
      onclick: () => send("state", state),
    };
    return h("th", {}, h("button", { title: `Hypercubes of ${label}`, ...attributes }, label));
  });
  const rows = view.rows.map((row, place) => {
    const covering = drawn.filter((cube) => cube.rows.includes(place));
    return h(
      "tr",
      { "data-used": covering.some((cube) => cube.isUsed) },
      row.given.map((text) => h("td", { title: text }, text)),
      row.cells.map((_, column) => probabilityCell(typing, view, row, column, sensed)),
      lanes(drawn, place),
      h("td.ibviz-note", {}, typing.fault(row) || (covering.length > 1 && "overlap")),
    );
  });
  const headings = view.headings.map((text) => h("th", { title: text }, text));
  const last = h(
    "th",
    { colspan: 2 },
    drawn.length > 0 &&
      term("hypercubes", "Each marks rows in which the chosen state has one probability"),
  );
  return h(
    "table.ibviz-table",
    {},
    h("thead", {}, h("tr", {}, headings, states, last)),
    h("tbody", {}, rows),
  );
}

function cubeList(view) {
  const items = view.cubes.map((cube) =>
    h(
      "li",
      {},
      cubeMark(cube, `${cube.label}`),
      h(
        "span",
        {},
        cube.context,
        cube.isUsed && h("em", {}, "used by the selected explanation"),
        cube.overlaps && h("small", {}, `overlaps ${cube.overlaps}`),
      ),
      h("strong", {}, `P = ${cube.probability}`),
    ),
  );
  return h(
    "section",
    {},
    h("h4", {}, view.value, h("small", {}, view.summary)),
    note("Each sets just enough parents that the others make no difference."),
    h("ul.ibviz-cubes", {}, items),
  );
}

/** Scroll the drawer, and not the page, to an entry that has just been chosen. */
function revealer(el) {
  let shown = null;
  return () => {
    const cell = el.querySelector("[data-sensed] input");
    if (cell && cell.ariaLabel !== shown) {
      const below = cell.getBoundingClientRect().bottom - el.getBoundingClientRect().bottom;
      el.scrollTop = Math.max(el.scrollTop + below + 12, 0);
    }
    shown = cell?.ariaLabel;
  };
}

export default panel(
  "inspector",
  ["inspection", "choices", "tornado", "refused"],
  ({ send, typing }, view, nodes, tornado) => {
    typing.follow(view);
    const chooser = choice("Node", [["", ""], ...(nodes ?? [])], view?.node ?? "", (node) =>
      send("inspect", node || null),
    );
    if (!view)
      return h("header", {}, chooser, note("Choose a node, or click its name on the graph."));
    const sensed = tornado?.chosen?.place[0] === view.node ? tornado.chosen.place : null;
    return [
      h(
        "header",
        {},
        chooser,
        choice("State", view.states, view.state, (state) => send("state", state)),
        view.forms &&
          segments(
            "How the node is shown",
            [
              [false, view.forms[0], "As it was stated"],
              [true, view.forms[1], "The full table that this stands for"],
            ],
            view.hasRows,
            (hasRows) => send("rows", hasRows),
          ),
        pager(send, view),
        view.reason
          ? h("p.ibviz-reason", {}, view.reason)
          : note(
              view.isEditable
                ? "Type over a probability to change it."
                : "These rows follow from what was stated.",
            ),
      ),
      h(
        "div.ibviz-columns",
        {},
        h("section.ibviz-wide", {}, probabilities(send, typing, view, sensed)),
        sensed ? entryCurve(tornado) : cubeList(view),
      ),
    ];
  },
  (link, el) => {
    const [typing, reveal] = [new Typing(link, el), revealer(el)];
    const afterDrawing = () => {
      typing.afterDrawing();
      reveal();
    };
    return { typing, afterDrawing };
  },
);
