// Where the cards sit, and in which one form. Only the network, the pane and the zoom change that.
import { areClear, meets } from "./boxes.js";
import { boxesOf, fitted, LEAST_GAPS, MOST_WORDED_CARDS } from "./fitting.js";

/** @typedef {import("./boxes.js").Point} Point */
/** @typedef {import("./card.js").Card} Card */
/** @typedef {import("./fitting.js").Drawing} Drawing */
/** @typedef {import("./fitting.js").Fit} Fit */
/** @typedef {import("./fitting.js").Form} Form */
/** @typedef {{centres: [string, number, number][], arcs: [string, string][], isPlaced: boolean, isPart: boolean}} View */

/** Where the buttons lie. @type {Point} */
const CORNER = [196, 29];
// A pane that has changed by less than this keeps its arrangement, squeezed or stretched.
const CHANGE_TO_START_AFRESH = 1.25;

export class Places {
  /** @type {Card[]} */
  cards = [];
  /** @type {Form} */
  form = "dot";
  /** @type {Drawing} */
  #drawing = { centres: [], sizes: [], arcs: [], isPlaced: false, isPart: false };
  /** The arrangement that others start from, with its pane. @type {{fit: Fit, pane: Point} | null} */
  #first = null;
  /** @type {Form} */
  #fittedForm = "dot";

  /**
   * @param {import("./camera.js").Camera} camera
   * @param {(centres: [string, number, number][]) => void} report tells Python where cards stand
   */
  constructor(camera, report) {
    this.camera = camera;
    this.report = report;
  }

  /**
   * Take Python's drawing. Return whether the camera can stay, as it must after a drag or an edit.
   * @type {(view: View, cards: Card[], isEditing: boolean) => boolean}
   */
  take(view, cards, isEditing) {
    const before = new Map(this.cards.map((card) => [card.name, card.centre]));
    const stayed = view.centres.filter(([name, x, y]) => {
      const [oldX, oldY] = before.get(name) ?? [NaN, NaN];
      return Math.abs(x - oldX) <= 1 && Math.abs(y - oldY) <= 1;
    }).length;
    const numbers = new Map(cards.map((card, number) => [card.name, number]));
    this.cards = cards;
    this.#first = null;
    this.#drawing = {
      ...view,
      centres: view.centres.map(([, x, y]) => [x, y]),
      sizes: cards.map((card) => card.sizes),
      arcs: view.arcs.map(([parent, child]) => [numbers.get(parent) ?? 0, numbers.get(child) ?? 0]),
    };
    this.#standAt(this.#drawing.centres);
    const isDrag = stayed > 0 && stayed >= Math.max(before.size, cards.length) - 1;
    const isDrawn = isEditing && (stayed > 0 || Math.min(before.size, cards.length) <= 1);
    const isClear = this.form === "dot" || this.#isClear(this.form) || !this.camera.isFitted;
    return view.isPlaced && (isDrag || isDrawn) && this.camera.width > 0 && isClear;
  }

  /** Show the whole drawing. While `isPassing`, the pane is smaller only for a time. */
  fit(isPassing = false) {
    const { camera } = this;
    /** @type {Point} */
    const pane = [camera.width, camera.height];
    const ratios = pane.map((length, axis) => length / (this.#first?.pane[axis] ?? 1));
    const isOther = ratios.some((ratio) => Math.max(ratio, 1 / ratio) > CHANGE_TO_START_AFRESH);
    if (!this.#first || (isOther && !isPassing)) {
      this.#first = { fit: fitted(this.#drawing, pane, CORNER), pane };
    }
    let { fit } = this.#first;
    if (String(pane) !== String(this.#first.pane)) {
      const squeezed = fitted(
        { ...this.#drawing, centres: fit.centres, isPlaced: true },
        pane,
        CORNER,
      );
      // Names that can be panned to are worth more than dots.
      if (squeezed.form !== "dot" || fit.form === "dot") fit = squeezed;
    }
    this.#standAt(fit.centres);
    this.#fittedForm = fit.form;
    if (String(fit.centres) !== String(this.#drawing.centres)) {
      this.report(this.cards.map(({ name, centre }) => [name, ...centre]));
    }
    camera.goHome(fit, this.#roomy(fit));
  }

  /** Give every card its seat at the camera's zoom. */
  seat() {
    const { stretch, level, width, height } = this.camera;
    const least = level >= 1 ? this.#fittedForm : "dot";
    /** @type {Form[]} */
    const forms =
      this.cards.length > MOST_WORDED_CARDS ? ["open", "compact"] : ["open", "worded", "compact"];
    this.form =
      forms.find((form) => form !== "dot" && (form === least || this.#isClear(form))) ?? "dot";
    const spacing = level * Math.sqrt((width * height) / this.cards.length);
    const dot = Math.min(Math.max(Math.round(0.24 * spacing), 3), 12);
    for (const card of this.cards) {
      const [width, height] = this.form === "dot" ? [dot, dot] : card.sizes[this.form];
      card.form = this.form;
      card.seat = { x: card.centre[0] * stretch[0], y: card.centre[1] * stretch[1], width, height };
    }
  }

  /** Whether a box covers the buttons. @param {import("./boxes.js").Box} box */
  coversCorner(box) {
    return meets(this.camera.inWorld({ x: 0, y: 0, width: CORNER[0], height: CORNER[1] }), box);
  }

  /** @param {Point[]} centres */
  #standAt(centres) {
    for (const [place, card] of this.cards.entries()) card.centre = centres[place];
  }

  /** @param {import("./fitting.js").Named} form */
  #isClear(form, stretch = this.camera.stretch) {
    const centres = this.cards.map((card) => card.centre);
    return areClear(boxesOf(this.#drawing, form, { centres, stretch }), LEAST_GAPS);
  }

  /**
   * The least stretch at which open cards stand clear.
   * @type {(fit: Fit) => Point}
   */
  #roomy({ form, stretch }) {
    /** @type {Point} */
    let roomy = form === "dot" ? [1, 1] : stretch;
    for (let step = 0; step < 30 && form !== "open" && !this.#isClear("open", roomy); step++) {
      roomy = [roomy[0] * 1.12, roomy[1] * 1.12];
    }
    return roomy;
  }
}
