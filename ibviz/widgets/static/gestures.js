// The pointer and the keyboard on the graph.

const DRAG_AFTER_PIXELS = 5;
const NUDGE_PIXELS = 20;
const DIRECTIONS = new Map([
  ["ArrowLeft", [-1, 0]],
  ["ArrowRight", [1, 0]],
  ["ArrowUp", [0, -1]],
  ["ArrowDown", [0, 1]],
]);

export function listenToPointer(graph) {
  const { viewport, world, camera, arcs, send, signal } = graph;
  const on = (target, type, handler, options) =>
    target.addEventListener(type, handler, { signal, ...options });
  let drag = null;
  let hovered = null;

  on(viewport, "pointerdown", (event) => {
    const { right, bottom } = viewport.getBoundingClientRect();
    const isOnResizer = right - event.clientX < 18 && bottom - event.clientY < 18;
    const isOnScrollbar = event.target.matches(".ibviz-rows");
    if (event.button !== 0 || isOnResizer || isOnScrollbar) return;
    const card = graph.cardOf(event.target);
    const { x, y } = card ?? camera;
    drag = { card, x, y, start: event, hasMoved: false };
  });
  on(viewport, "pointermove", (event) => {
    if (!drag || !event.buttons) return;
    const [across, down] = [event.clientX - drag.start.clientX, event.clientY - drag.start.clientY];
    if (!drag.hasMoved && Math.hypot(across, down) < DRAG_AFTER_PIXELS) return;
    // The capture also takes the click that would follow away from the card.
    viewport.setPointerCapture(event.pointerId);
    drag.hasMoved = true;
    if (drag.card) {
      drag.card.moveTo(drag.x + across / camera.scale, drag.y + down / camera.scale);
      arcs.follow(drag.card);
    } else {
      camera.moveTo(drag.x + across, drag.y + down);
    }
  });
  const drop = () => {
    if (drag?.card && drag.hasMoved) send("move", drag.card.name, drag.card.x, drag.card.y);
    drag = null;
  };
  on(viewport, "pointerup", drop);
  on(viewport, "pointercancel", drop);

  on(world, "click", (event) => {
    const card = graph.cardOf(event.target);
    const pressed = event.target.closest("button");
    if (!card || !pressed) return;
    if (pressed === card.title) send("query", card.name, event.shiftKey);
    else if (pressed === card.more) graph.editor.toggle(card);
    else send(event.altKey ? "exclude" : "press", card.name, pressed.dataset.state);
  });
  on(viewport, "dblclick", (event) => {
    const card = graph.cardOf(event.target);
    if (card && camera.isCollapsed) camera.centreOn(card.x, card.y, 1);
  });
  const hover = (card) => {
    if (card !== hovered) arcs.light(card);
    hovered = card;
  };
  on(viewport, "pointerover", (event) => hover(graph.cardOf(event.target)));
  on(viewport, "pointerleave", () => hover(null));

  // A plain wheel scrolls the page. A pinch arrives as a wheel with Ctrl.
  const zoom = (event) => {
    const isFullScreen = document.fullscreenElement && !event.target.closest(".ibviz-rows");
    if (!(event.ctrlKey || event.metaKey || isFullScreen)) return;
    event.preventDefault();
    const { left, top } = viewport.getBoundingClientRect();
    const amount = Math.max(-50, Math.min(event.deltaY * (event.deltaMode ? 16 : 1), 50));
    camera.zoom(Math.exp(-amount / 200), event.clientX - left, event.clientY - top);
  };
  on(viewport, "wheel", zoom, { passive: false });
}

function neighbour(graph, card, [across, down]) {
  let [best, least] = [null, Infinity];
  for (const other of graph.shown) {
    const [x, y] = [other.x - card.x, other.y - card.y];
    const [ahead, aside] = [x * across + y * down, Math.abs(x * down + y * across)];
    if (ahead > 0 && ahead + 2 * aside < least) [best, least] = [other, ahead + 2 * aside];
  }
  return best;
}

function arrow(graph, event, card, [across, down]) {
  const { camera, send } = graph;
  if (!card) {
    camera.moveTo(camera.x - 3 * NUDGE_PIXELS * across, camera.y - 3 * NUDGE_PIXELS * down);
  } else if (event.shiftKey) {
    card.moveTo(card.x + NUDGE_PIXELS * across, card.y + NUDGE_PIXELS * down);
    send("move", card.name, card.x, card.y);
  } else {
    const column = camera.isCollapsed ? [] : [card.title, ...card.rows];
    const within = down && column[Math.max(column.indexOf(event.target), 0) + down];
    if (within) within.focus();
    else graph.visit(neighbour(graph, card, [across, down]) ?? card);
  }
}

export function listenToKeys(graph) {
  const { viewport, camera, send, signal } = graph;
  const press = (event) => {
    const card = graph.cardOf(event.target);
    const state = event.target.dataset.state;
    const key = event.key.length === 1 ? event.key.toLowerCase() : event.key;
    if (event.ctrlKey || event.metaKey) {
      if (key !== "z") return;
      send(event.shiftKey ? "redo" : "undo");
    } else if (DIRECTIONS.has(key)) arrow(graph, event, card, DIRECTIONS.get(key));
    else if (key === "x" && state !== undefined) send("exclude", card.name, state);
    else if (key === "i" && card) send("open_inspector", card.name);
    else if (key === "Delete" && card) send("retract", card.name);
    else if (key === "Enter" && event.target === card?.title)
      send("query", card.name, event.shiftKey);
    else if (key === "+" || key === "=") camera.zoom(1.25);
    else if (key === "-") camera.zoom(0.8);
    else if (key === "0") camera.fit();
    else if (key === "Escape") send("deselect");
    else return;
    event.preventDefault();
    event.stopPropagation();
  };
  const focus = (event) => {
    const card = graph.cardOf(event.target);
    if (!card) return;
    graph.makeCurrent(card);
    const isByKeyboard = event.target.matches(":focus-visible");
    if (isByKeyboard && !camera.shows(card, true)) camera.centreOn(card.x, card.y);
  };
  // The browser scrolls to what has the focus, but only the camera may move the drawing.
  viewport.addEventListener("scroll", () => viewport.scrollTo(0, 0), { signal });
  viewport.addEventListener("keydown", press, { signal });
  viewport.addEventListener("focusin", focus, { signal });
}
