// @ts-nocheck
import { button, h, note, term } from "../../page/dom.js";
import { panel } from "../../page/link.js";

const PLOT_HEIGHT = 100;
const CURVE_HINTS = {
  coverage: "The share of the evidence that the first so many explanations cover",
  trend: "The share of what they cover in which the query has this state",
  bounds: "Where the answer is sure to lie, going by those explanations alone",
  truth: "The exact answer",
  rejection: "The textbook's rejection sampling. The answer never uses it.",
  weighting: "The textbook's likelihood weighting. The answer never uses it.",
  gibbs:
    "The textbook's Gibbs sampling, which can get stuck on a deterministic node. The answer never uses it.",
};
const SAMPLERS = { rejection: "rejection", weighting: "weighting", gibbs: "Gibbs" };

function plot(send, { points, name, exact }) {
  const last = Math.max(points.at(-1)?.rank ?? 0, 5);
  const x = (rank) => (100 * rank) / last;
  const y = (share) => PLOT_HEIGHT * (1 - share);
  const through = (pick) => points.map((point) => `${x(point.rank)} ${y(pick(point))}`);
  const band = (key, start) => {
    const upper = through((point) => point[key][1]);
    const lower = through((point) => point[key][0]).reverse();
    return `M0 ${y(start[1])}L${[...upper, ...lower].join("L")}L0 ${y(start[0])}z`;
  };
  const line = (selector, d) => h(`path.${selector}`, { d });
  const onclick = (event) => {
    const { left, width } = event.currentTarget.getBoundingClientRect();
    const rank = Math.round((last * (event.clientX - left)) / width);
    if (points.length) send("select", Math.min(Math.max(rank, 1), points.at(-1).rank) - 1);
  };
  const label = "Coverage, estimate and bounds against rank";
  const frame = { viewBox: `0 0 100 ${PLOT_HEIGHT}`, preserveAspectRatio: "none" };
  const curves = points.length > 0 && [
    name && line("ibviz-bounds", band("bounds", [0, 1])),
    exact !== null && line("ibviz-truth", `M0 ${y(exact)}H100`),
    line("ibviz-coverage", band("coverage", [0, 0])),
    name && line("ibviz-trend", `M${through((point) => point.estimate).join("L")}h0`),
  ];
  return h(
    "div.ibviz-plot",
    {},
    h("div.ibviz-axis", {}, h("span", {}, "100%"), h("span", {}, "0")),
    h("svg", { ...frame, role: "img", "aria-label": label, onclick }, curves),
    h(
      "div.ibviz-axis",
      {},
      h("span", {}, "0"),
      h("span", {}, "explanations listed"),
      h("span", {}, `${last}`),
    ),
  );
}

/** Counts go by powers of ten. */
function racePlot({ points, exact, race }) {
  const last = Math.max(points.at(-1).rank, race.samples);
  const [top, topText] = race.top;
  const y = (share) => PLOT_HEIGHT * (1 - Math.min(share / top, 1));
  const line = (attributes, pairs) => {
    const corners = pairs.map(
      ([at, share]) => `${(100 * Math.log(at)) / Math.log(last)} ${y(share)}`,
    );
    return pairs.length > 0 && h("path", { ...attributes, d: `M${corners.join("L")}h0` });
  };
  const frame = { viewBox: `0 0 100 ${PLOT_HEIGHT}`, preserveAspectRatio: "none", role: "img" };
  const ends = [
    "1",
    "explanations listed or samples drawn, by powers of ten",
    last.toLocaleString("en"),
  ];
  return h(
    "div.ibviz-plot",
    {},
    h("div.ibviz-axis", {}, h("span", {}, topText), h("span", {}, "0")),
    h(
      "svg",
      { ...frame, "aria-label": "Estimates against the count of explanations or samples" },
      exact !== null && h("path.ibviz-truth", { d: `M0 ${y(exact)}H100` }),
      Object.entries(race.lines).map(([name, pairs]) => line({ "data-sampler": name }, pairs)),
      line(
        { class: "ibviz-trend" },
        points.map(({ rank, estimate }) => [rank, estimate]),
      ),
    ),
    h(
      "div.ibviz-axis",
      {},
      ends.map((text) => h("span", {}, text)),
    ),
  );
}

function key(kind, text) {
  return term(text, CURVE_HINTS[kind], { "data-key": kind });
}

export default panel("curve", ["convergence"], ({ send }, view) => {
  if (!view?.points.length)
    return note("The curve follows the list of explanations, which is empty.");
  const keys = [
    !view.race && key("coverage", "covered"),
    view.name && key("trend", `list's estimate of ${view.name}`),
    view.name && !view.race && key("bounds", "bounds"),
    view.exact !== null && key("truth", "exact"),
    view.race && Object.entries(SAMPLERS).map(([name, label]) => key(name, label)),
    view.name &&
      button("Race the textbook's samplers", null, () => send("race", !view.race), {
        "aria-pressed": Boolean(view.race),
      }),
  ];
  return h(
    "section",
    {},
    h("div.ibviz-keys", {}, keys),
    view.race ? racePlot(view) : plot(send, view),
  );
});
