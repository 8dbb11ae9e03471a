// What every panel does: take its place, follow its traits, and send commands to Python.
import { patch } from "./dom.js";

/** Draw at once, but not twice in a frame: a slow page must skip updates, or it falls behind. */
function onceAFrame(draw, mustWait) {
  let isFrameAsked = false;
  let isBehind = false;
  return () => {
    isBehind = isFrameAsked || mustWait();
    if (!isBehind) draw();
    if (isFrameAsked) return;
    isFrameAsked = true;
    requestAnimationFrame(() => {
      isFrameAsked = false;
      if (isBehind) draw();
    });
  };
}

/** Prepare a panel's element. The signal ends every listener when the view is removed. */
export function mount({ model, el }, name) {
  // MathJax would typeset what lies between dollar signs in names, and Lab would take the keys.
  el.classList.add("ibviz-panel", `ibviz-${name}`, "tex2jax_ignore", "mathjax_ignore");
  el.dataset.lmSuppressShortcuts = "true";
  const life = new AbortController();
  const send = (command, ...values) => model.send({ command, arguments: values });
  const listen = (event, handler) => {
    model.on(event, handler);
    life.signal.addEventListener("abort", () => model.off(event, handler));
  };
  const follow = (traits, draw, mustWait = () => false) => {
    const update = onceAFrame(() => life.signal.aborted || draw(), mustWait);
    for (const trait of traits) listen(`change:${trait}`, update);
    draw();
  };
  send("catch_up");
  return { send, listen, follow, signal: life.signal, remove: () => life.abort() };
}

/** A widget whose content is `draw(context, ...traits)`. `start` may add to the context. */
export function panel(name, traits, draw, start = () => ({})) {
  return {
    render({ model, el }) {
      const mounted = { ...mount({ model, el }, name), model, el };
      const context = { ...mounted, ...start(mounted) };
      const redraw = () => {
        patch(el, draw(context, ...traits.map((trait) => model.get(trait))));
        context.afterDrawing?.();
      };
      context.follow(traits, redraw, context.mustWait);
      return context.remove;
    },
  };
}
