// @ts-nocheck
// What the questions in the tabs beside the graph share.

import { h, note } from "../../page/dom.js";
import { panel } from "../../page/link.js";

/** The query and the state of it that the numbers are about, which can be chosen. */
export function aimChooser(
  send,
  { label, states, aimed },
  wording = (node, state) => `${node}=${state}`,
) {
  const options = states.map(([value, text]) =>
    h(
      "option",
      { value, selected: value === aimed },
      value ? wording(label, text) : `Mean ${label}`,
    ),
  );
  const onchange = ({ target }) => send("aim", target.value);
  return h("select", { "aria-label": "State of the query", onchange }, options);
}

/** Attributes by which pointing at something sets some of the page's own values, for that time. */
export function pointing(link, values) {
  const entries = Object.entries(values);
  const show = () => {
    for (const [name, value] of entries) if (link.get(name) !== value) link.set(name, value);
  };
  const hide = () => {
    for (const [name] of entries) link.set(name, null);
  };
  const onfocus = ({ target }) => target.matches(":focus-visible") && show();
  // A row that comes to lie under a resting pointer is not being pointed at.
  return { onpointermove: show, onpointerleave: hide, onfocus, onblur: hide };
}

/** Pointing shows the answer as it would then be. */
export function previewing(link, { query }, heading, answer) {
  return pointing(link, { preview: { query, heading, answer } });
}

/** A bar for each [from, to, kind], on a scale from `low` to `high` that marks the answer `now`. */
export function swingBar({ low, high, now }, ...spans) {
  const at = (share) => (share - low) / (high - low || 1);
  const bars = spans.map(([from, to, kind]) => {
    const style = `--from:${at(Math.min(from, to))};--to:${at(Math.max(from, to))}`;
    return h("i", { style, "data-kind": kind });
  });
  return h("span.ibviz-swing", { style: `--now:${at(now)}` }, bars);
}

/** A tab's panel, whose `draw` is called once there is a result for the current evidence. */
export function questionPanel(name, views, draw) {
  return panel(name, ["question", ...views], (context, question, view, ...others) => {
    context.el.classList.add("ibviz-question");
    const isReady = view && question.query !== undefined;
    context.el.ariaBusy = !isReady;
    return isReady
      ? draw(context, question, view, ...others)
      : h("header", {}, note(question.note));
  });
}
