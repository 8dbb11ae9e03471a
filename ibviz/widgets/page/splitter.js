// A line that can be dragged: between the graph and the side panel, or above the list.
import { h } from "./dom.js";

const KEY_STEP = 4;
/** What comes after the line has a share, in percent, of what the line parts. */
const KINDS = {
  side: {
    label: "Width of the side panel",
    orientation: "vertical",
    shares: [20, 37, 75],
    keys: ["ArrowLeft", "ArrowRight"],
    unit: "%",
  },
  list: {
    label: "Height of the list",
    orientation: "horizontal",
    shares: [10, 40, 95],
    keys: ["ArrowUp", "ArrowDown"],
    unit: "",
  },
};

/** @type {(link: import("./link.js").Link, kind: keyof KINDS) => HTMLElement} */
export function splitter(link, kind) {
  const { label, orientation, shares, keys, unit } = KINDS[kind];
  const [least, usual, most] = shares;
  const element = h("div.ibviz-splitter", {
    role: "separator",
    tabindex: 0,
    "aria-label": label,
    "aria-orientation": orientation,
    "aria-valuemin": least,
    "aria-valuemax": most,
    "aria-valuenow": usual,
  });
  /** @param {number | null} wanted null for the usual share */
  const setShare = (wanted) => {
    const share = Math.min(Math.max(wanted ?? usual, least), most);
    element.ariaValueNow = share.toFixed(0);
    link.root.style.setProperty(`--ibviz-${kind}`, wanted === null ? null : `${share}${unit}`);
  };
  link.on(element, "pointerdown", (/** @type {PointerEvent} */ event) =>
    element.setPointerCapture(event.pointerId),
  );
  link.on(element, "pointermove", (/** @type {PointerEvent} */ event) => {
    const before = element.previousElementSibling?.getBoundingClientRect();
    const after = element.nextElementSibling?.getBoundingClientRect();
    if (!before || !after || !element.hasPointerCapture(event.pointerId)) return;
    const across = (after.right - event.clientX) / (after.right - before.left);
    const down = (after.bottom - event.clientY) / (after.bottom - before.top);
    setShare(100 * (orientation === "vertical" ? across : down));
  });
  link.on(element, "dblclick", () => setShare(null));
  link.on(element, "keydown", (/** @type {KeyboardEvent} */ event) => {
    if (!keys.includes(event.key)) return;
    event.preventDefault();
    setShare(Number(element.ariaValueNow) + (event.key === keys[0] ? KEY_STEP : -KEY_STEP));
  });
  return element;
}
