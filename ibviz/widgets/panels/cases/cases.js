// Cases side by side, and the buttons that step through them.
import { downloader } from "../../page/copying.js";
import { breakable, button, h, note } from "../../page/dom.js";
import { iconButton } from "../../page/icons.js";
import { panel } from "../../page/link.js";

/** @typedef {import("../../page/link.js").Link["send"]} Send */
/** @typedef {{index: number, name: string, isNow: boolean}} Column */
/** @typedef {{text: string, value?: number, bar?: number, change?: string}} Cell */
/** @typedef {{node: string, state: string | null, label: string, cells: Cell[]}} Answer */
/**
 * @typedef {object} View
 * @property {Column[]} columns
 * @property {string} common
 * @property {[string, string[]][]} findings
 * @property {Answer[]} answers
 * @property {string} note
 * @property {string} extent
 * @property {boolean} canPutBack
 * @property {string} step
 */

export const KEEP_HINT = "Keep this evidence as a case, to compare it with others under Cases";

/** @type {(send: Send, column: Column) => HTMLElement} */
function heading(send, { index, name, isNow }) {
  /** @param {{target: HTMLInputElement}} event */
  const onchange = ({ target }) => send("name_case", index, target.value);
  const input = { value: name, title: name, "aria-label": `Name of case ${index + 1}`, onchange };
  return h(
    "th",
    { scope: "col", "data-case": index + 1, "data-now": isNow },
    h("input", input),
    h(
      "div",
      {},
      button(
        isNow ? "Shown" : "Show",
        "Make this case the evidence",
        () => send("choose_case", index),
        {
          "aria-pressed": isNow,
        },
      ),
      iconButton("close", `Remove case ${name}`, () => send("remove_case", index)),
    ),
  );
}

/** @type {(send: Send, view: View) => HTMLElement} */
function table(send, { columns, findings, answers }) {
  /** @type {(label: string, attributes: object, cells: [object, unknown][]) => HTMLElement} */
  const row = (label, attributes, cells) =>
    h(
      "tr",
      { ...attributes },
      h("th", { scope: "row" }, breakable(label)),
      cells.map(([own, content], place) => {
        const { index, isNow } = columns[place];
        return h(
          "td",
          { ...own, "data-now": isNow, onclick: () => send("choose_case", index) },
          content,
        );
      }),
    );
  return h(
    "table",
    {},
    h(
      "thead",
      {},
      h(
        "tr",
        {},
        h("td"),
        columns.map((column) => heading(send, column)),
      ),
    ),
    h(
      "tbody",
      {},
      findings.map(([label, cells]) =>
        row(
          label,
          {},
          cells.map((text) => [{}, text ? breakable(text) : h("small", {}, "not known")]),
        ),
      ),
      answers.map(({ node, state, label, cells }) =>
        row(
          label,
          { "data-answer": node, "data-of": state },
          cells.map(({ text, value, bar, change }) => [
            { "data-value": value },
            [
              h("strong", {}, text),
              change && h("small", { title: "Its change from the first case" }, ` ${change}`),
              bar !== undefined && h("span.ibviz-track", { style: `--p:${bar}` }, h("i")),
            ],
          ]),
        ),
      ),
    ),
  );
}

export const casesPanel = panel(
  "cases",
  ["cases", "stage"],
  (context, /** @type {View} */ view, stage) => {
    const { send, download } = /** @type {typeof context & ReturnType<downloader>} */ (context);
    if (stage !== "cases") return null;
    const hasAnswers = view.answers.length > 0;
    return [
      h(
        "div.ibviz-group",
        {},
        button("Keep the evidence", KEEP_HINT, () => send("keep_case")),
        hasAnswers && [
          button("Copy", "Copy this table, for a spreadsheet or a document", () =>
            download("table cases"),
          ),
          button("Save figure", "Save these answers as an SVG figure", () =>
            download("figure cases"),
          ),
        ],
        view.canPutBack &&
          button("Put back", "Bring back the cases that were here before", () =>
            send("put_cases_back"),
          ),
        view.extent && [
          iconButton("previous", "Earlier cases", () => send("turn_cases", -1)),
          view.extent,
          iconButton("next", "Later cases", () => send("turn_cases", 1)),
        ],
      ),
      view.columns.length
        ? h(
            "div.ibviz-scroller",
            { tabindex: 0, role: "group", "aria-label": "Cases" },
            table(send, view),
            view.common && note("In all of them: ", breakable(view.common), "."),
            view.note && note(view.note),
          )
        : note(
            "A case is a set of findings. Keep some, or open a file of them, to see their answers side by side.",
          ),
    ];
  },
  downloader,
);

export const caseStepper = panel("stepper", ["cases"], ({ send }, /** @type {View} */ { step }) => {
  return (
    step && [
      iconButton("previous", "Previous case", () => send("turn_case", -1)),
      h("span.ibviz-case", { title: step }, step),
      iconButton("next", "Next case", () => send("turn_case", 1)),
    ]
  );
});
