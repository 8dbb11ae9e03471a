// @ts-nocheck
import { breakable, button, h, note } from "../../page/dom.js";
import { aimChooser, questionPanel, swingBar } from "../questions/questions.js";

const TORNADO_HINT =
  "Each bar is where the answer would go if one number of a table had its odds halved (amber) or doubled (blue).";

const entryName = ({ label, given }) => `P(${label}${given && ` | ${given}`})`;

function targetQuestion(send, question, { now, target, edit, chosen }) {
  const onchange = (event) => send("target", event.target.valueAsNumber);
  const range = {
    type: "number",
    min: 0,
    max: 100,
    step: "any",
    value: +(100 * target).toPrecision(6),
  };
  const input = h("input", { ...range, "aria-label": "Target in percent", onchange });
  const isThere = Math.abs(now - target) <= 1e-9 * target;
  const nothing = chosen
    ? "No value of the chosen number would."
    : "None of these numbers would, alone.";
  const apply = () => send("edit", ...edit.place, edit.needed);
  const reply = edit && [
    `${entryName(edit)} = `,
    h("strong", {}, edit.neededText),
    `, not ${edit.valueText} `,
    button("Apply", "Change the table. Undo takes it back.", apply),
  ];
  return h(
    "header",
    {},
    h(
      "div",
      {},
      "What would make ",
      aimChooser(send, question, (_, state) => state),
      " ",
      h("span", {}, input, "%?"),
    ),
    h("p.ibviz-edit", {}, isThere ? "It is that now." : (reply ?? nothing)),
  );
}

function drawTornado({ send }, question, view) {
  if (!view.rows.length)
    return h("header", {}, note("No number in any table would change the answer."));
  const ends = view.rows.flatMap((row) => row.ends);
  const scale = { low: Math.min(...ends), high: Math.max(...ends), now: view.now };
  const rows = view.rows.map((row) => {
    const [halved, doubled] = row.ends;
    const attributes = {
      "data-entry": row.place[0],
      "aria-pressed": String(row.place) === String(view.chosen?.place),
      title: `With this number's odds halved the answer is ${row.endTexts[0]}, and with them doubled ${row.endTexts[1]}. Click for its curve.`,
      onclick: () => send("choose_entry", ...row.place),
    };
    const content = [
      h("span", {}, breakable(row.label)),
      swingBar(scale, [view.now, halved, "down"], [view.now, doubled, "up"]),
      h("span", {}, row.swing),
      row.given && h("small", {}, breakable(`if ${row.given}`)),
    ];
    return h("li", {}, h("button.ibviz-measure", attributes, content));
  });
  return h(
    "div.ibviz-scroller",
    {},
    targetQuestion(send, question, view),
    h("ol", {}, rows),
    note(TORNADO_HINT),
  );
}

export default questionPanel("sensitivity", ["tornado"], drawTornado);

/** The answer against the chosen entry, for the inspector. */
export function entryCurve({ now, nowText, target, chosen, edit }) {
  const { top, topText } = chosen;
  const point = (x, p) => `${100 * x} ${100 * (1 - Math.min(p / top, 1))}`;
  const line = (selector, d) => h(`path.${selector}`, { d });
  const axis = (...texts) =>
    h(
      "div.ibviz-axis",
      {},
      texts.map((text) => h("span", {}, text)),
    );
  const frame = { viewBox: "0 0 100 100", preserveAspectRatio: "none", role: "img" };
  const picture = h(
    "svg",
    { ...frame, "aria-label": "The answer against this number" },
    line("ibviz-truth", `M${point(0, target)}H${100 * (edit?.needed ?? 1)}${edit ? "V100" : ""}`),
    line("ibviz-trend", `M${chosen.curve.map(([x, p]) => point(x, p)).join("L")}`),
    line("ibviz-here", `M${point(chosen.value, now)}h0`),
  );
  return h(
    "section.ibviz-entry-curve",
    {},
    h(
      "h4",
      {},
      "The answer, as this number changes",
      h("small", {}, `now ${chosen.valueText} gives ${nowText}`),
    ),
    h("div.ibviz-plot", {}, axis(topText, "0"), picture, axis("0", entryName(chosen), "1")),
  );
}
