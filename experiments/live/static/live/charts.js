// Small SVG charts, drawn at their element's real size so that text is legible on a phone.

const MARGIN = { top: 12, right: 14, bottom: 26, left: 54 };
const PIXELS_A_TICK = { x: 60, y: 40 };

function node(name, attributes, text = "") {
  const element = document.createElementNS("http://www.w3.org/2000/svg", name);
  for (const [key, value] of Object.entries(attributes)) element.setAttribute(key, value);
  element.textContent = text;
  return element;
}

/** A step of 1, 2 or 5 times a power of ten that cuts `span` into about `count` parts. */
function roundStep(span, count) {
  const rough = span / Math.max(2, count);
  const power = 10 ** Math.floor(Math.log10(rough));
  return Math.max(1, power * [1, 2, 5, 10].find((factor) => factor * power >= rough * 0.75));
}

function ticks(low, high, step) {
  const first = Math.ceil(low / step);
  return Array.from({ length: Math.floor(high / step) - first + 1 }, (_, i) => (first + i) * step);
}

/** Axes with marks on them. Marks take coordinates in the data's own units. */
class Plot {
  constructor(width, height, { x: [left, right], y: [low, high], formatX = String, formatY }) {
    const inner = { x: width - MARGIN.left - MARGIN.right, y: height - MARGIN.top - MARGIN.bottom };
    const step = roundStep(high - low || 1, inner.y / PIXELS_A_TICK.y);
    const bottom = Math.floor(low / step) * step;
    const top = Math.max(Math.ceil(high / step) * step, bottom + step);
    this.range = { bottom, top };
    this.x = (value) => MARGIN.left + ((value - left) / (right - left)) * inner.x;
    this.y = (value) => MARGIN.top + ((top - value) / (top - bottom)) * inner.y;
    this.svg = node("svg", { viewBox: `0 0 ${width} ${height}`, "aria-hidden": true });
    for (const value of ticks(bottom, top, step)) {
      this.line([[left, value], [right, value]], value === 0 ? "axis" : "rule");
      this.#text(MARGIN.left - 8, this.y(value) + 4, formatY(value), "end");
    }
    for (const value of ticks(left, right, roundStep(right - left, inner.x / PIXELS_A_TICK.x))) {
      this.#text(this.x(value), height - 8, formatX(value), "middle");
    }
  }

  line(points, style) {
    const path = points.map(([x, y]) => `${this.x(x).toFixed(1)},${this.y(y).toFixed(1)}`);
    this.svg.append(node("polyline", { points: path.join(" "), class: `plot-${style}` }));
  }

  /** Rectangles, each `[left, right, bottom, top]`, as one path however many there are. */
  boxes(boxes, style) {
    const corner = (x, y) => `${this.x(x).toFixed(1)},${this.y(y).toFixed(1)}`;
    const outlines = boxes.map(
      ([a, b, c, d]) => `M${corner(a, c)}L${corner(b, c)} ${corner(b, d)} ${corner(a, d)}Z`,
    );
    this.svg.append(node("path", { d: outlines.join(""), class: `plot-${style}` }));
  }

  dot(x, y) {
    this.svg.append(node("circle", { cx: this.x(x), cy: this.y(y), r: 4, class: "plot-dot" }));
  }

  #text(x, y, text, anchor) {
    this.svg.append(node("text", { x, y, "text-anchor": anchor }, text));
  }
}

export class Chart {
  #element;
  #drawing = null;
  #frame = 0;
  #sizes = new ResizeObserver(() => this.#schedule());

  constructor(element) {
    this.#element = element;
    this.#sizes.observe(element);
  }

  close() {
    cancelAnimationFrame(this.#frame);
    this.#sizes.disconnect();
  }

  /** `marks(plot)` draws on the `axes`; `description` is what a screen reader says. */
  draw(axes, description, marks) {
    this.#element.setAttribute("aria-label", description);
    this.#drawing = { axes, marks };
    this.#schedule();
  }

  #schedule() {
    cancelAnimationFrame(this.#frame);
    this.#frame = requestAnimationFrame(() => {
      const { clientWidth, clientHeight } = this.#element;
      if (!this.#drawing || !clientWidth) return;
      const plot = new Plot(clientWidth, clientHeight, this.#drawing.axes);
      this.#drawing.marks(plot);
      this.#element.replaceChildren(plot.svg);
    });
  }
}
