// Which part of the drawing the viewport shows.

const FIT_MARGIN = 14;
const LARGEST_FIT = 1.25;
const LARGEST_SCALE = 3;
const COLLAPSE_BELOW = 0.36;
const NAMELESS_BELOW = 0.13;
const LEAST_HEIGHT = 500;
const MOST_HEIGHT = 780;

export class Camera {
  x = 0;
  y = 0;
  scale = 1;
  extent = [0, 0, 1, 1];
  // The viewport's size is kept, since asking for it can make the browser lay out the page.
  width = 0;
  height = 0;
  // Until the user pans or zooms, the drawing stays fitted as the viewport changes size.
  isFitted = true;

  constructor(viewport, world, onMove) {
    Object.assign(this, { viewport, world, onMove });
  }

  get isCollapsed() {
    return this.scale < COLLAPSE_BELOW;
  }

  get fittingScale() {
    const [, , width, height] = this.extent;
    const scales = [(this.width - 2 * FIT_MARGIN) / width, (this.height - 2 * FIT_MARGIN) / height];
    return Math.max(Math.min(...scales, LARGEST_FIT), 0.001);
  }

  /** Suit the viewport's height to the drawing, unless the user has set it, and keep a fit. */
  resize() {
    const [, , width, height] = this.extent;
    if (!this.viewport.clientWidth) return;
    this.width = this.viewport.clientWidth;
    const scale = Math.min((this.width - 2 * FIT_MARGIN) / width, 1);
    const wanted = Math.min(Math.max(height * scale + 2 * FIT_MARGIN, LEAST_HEIGHT), MOST_HEIGHT);
    this.viewport.style.setProperty("--height", `${Math.round(wanted)}px`);
    this.height = this.viewport.clientHeight;
    if (this.isFitted) this.fit();
    else this.onMove();
  }

  fit() {
    const [left, top, width, height] = this.extent;
    this.centreOn(left + width / 2, top + height / 2, this.fittingScale);
    this.isFitted = true;
  }

  centreOn(x, y, scale = this.scale) {
    this.moveTo(this.width / 2 - x * scale, this.height / 2 - y * scale, scale);
  }

  /** Zoom about a point of the viewport, by default its middle. */
  zoom(factor, x = this.width / 2, y = this.height / 2) {
    const least = Math.min(this.fittingScale / 2, 0.25);
    const scale = Math.min(Math.max(this.scale * factor, least), LARGEST_SCALE);
    const ratio = scale / this.scale;
    this.moveTo(x - (x - this.x) * ratio, y - (y - this.y) * ratio, scale);
  }

  moveTo(x, y, scale = this.scale) {
    Object.assign(this, { x, y, scale, isFitted: false });
    this.world.style.transform = `translate(${x}px, ${y}px) scale(${scale})`;
    this.world.toggleAttribute("data-collapsed", this.isCollapsed);
    this.world.toggleAttribute("data-far", scale < NAMELESS_BELOW);
    this.onMove();
  }

  /** Whether any of a card is in the viewport, or with `wholly`, all of it. */
  shows(card, wholly = false) {
    const reach = ((wholly ? -1 : 1) * this.scale) / 2;
    const across = Math.abs(card.x * this.scale + this.x - this.width / 2);
    const down = Math.abs(card.y * this.scale + this.y - this.height / 2);
    return (
      across < this.width / 2 + card.width * reach && down < this.height / 2 + card.height * reach
    );
  }
}
