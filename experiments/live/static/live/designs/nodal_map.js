// The grid, with each place's price and the lines that were congested.

import { megawatts, money, price } from "../format.js";

const BOX = { width: 62, height: 38 };
const MARGIN = { x: BOX.width / 2 + 4, y: BOX.height / 2 + 4 };
const CROWDED = 9;
const MOST_NAMED = 4;
/** Dollars. Prices closer than this do not get the whole range of shades. */
const LEAST_SPREAD = 5;

function add(parent, name, attributes, text = "") {
  const element = document.createElementNS("http://www.w3.org/2000/svg", name);
  for (const [key, value] of Object.entries(attributes)) element.setAttribute(key, value);
  element.textContent = text;
  return parent.appendChild(element);
}

export const hours = (count) => `${count} hour${count === 1 ? "" : "s"}`;

export class GridMap {
  #element;
  #grid;
  #own;
  #result;
  #sizes = new ResizeObserver(() => this.#draw());

  constructor(element, grid, own) {
    this.#element = element;
    this.#grid = grid;
    this.#own = own;
    this.grouped = grid.places.some((place) => place.buses > 1);
    element.classList.toggle("crowded", grid.places.length > CROWDED);
    this.#sizes.observe(element);
  }

  close() {
    this.#sizes.disconnect();
  }

  /** `result` is undefined before the first day has cleared. */
  show(result) {
    this.#result = result;
    const spoken = this.#grid.places.map((place) => `bus ${place.bus} ${this.#figure(place)}`);
    this.#element.setAttribute("aria-label", `The grid: ${spoken.join(", ")}.`);
    this.#draw();
  }

  /** Such as "line 8 (bus 5 to 6)". */
  lineName(line) {
    const link = this.#grid.links.find(({ lines }) => lines.includes(line));
    return `line ${line} (${this.#where(link)})`;
  }

  congestion() {
    const links = this.#grid.links.filter((link) => this.#hours(link));
    links.sort((a, b) => this.#hours(b) - this.#hours(a));
    const named = links.map((link) => `${this.#where(link)} for ${hours(this.#hours(link))}`);
    if (named.length > MOST_NAMED) named.splice(MOST_NAMED, Infinity, `and ${named.length - MOST_NAMED} more`);
    return named.length ? `Congested: ${named.join("; ")}.` : "No line was congested.";
  }

  #where({ ends }) {
    const [first, second] = ends.map((end) => this.#grid.places[end].bus);
    if (first === second) return `near bus ${first}`;
    return this.grouped ? `near bus ${first} to near ${second}` : `bus ${first} to ${second}`;
  }

  #hours(link) {
    return this.#result?.[link.column] ?? 0;
  }

  #price(place) {
    return this.#result?.[`price_${place.bus}`] ?? 0;
  }

  #figure(place) {
    if (!this.#result) return place.load < 1000 ? megawatts(Math.round(place.load)) : `${(place.load / 1000).toFixed(1)} GW`;
    const amount = this.#price(place);
    return Math.abs(amount) < 100 ? price(amount) : money(amount);
  }

  #draw() {
    const { clientWidth: width, clientHeight: height } = this.#element;
    if (!width) return;
    const { places, links } = this.#grid;
    const spots = places.map((place) => {
      // The grid's long side follows the screen's.
      const [x, y] = width < height ? [place.y, place.x] : [place.x, place.y];
      return { x: MARGIN.x + x * (width - 2 * MARGIN.x), y: MARGIN.y + y * (height - 2 * MARGIN.y) };
    });
    this.#element.replaceChildren();
    const svg = add(this.#element, "svg", { viewBox: `0 0 ${width} ${height}`, "aria-hidden": true });
    const [lines, labels] = [add(svg, "g", {}), add(svg, "g", {})];
    const congestedWithin = new Set();
    for (const link of links) {
      const [a, b] = link.ends.map((end) => spots[end]);
      const count = this.#hours(link);
      if (a === b) {
        if (count) congestedWithin.add(a);
        continue;
      }
      const line = add(lines, "line", { x1: a.x, y1: a.y, x2: b.x, y2: b.y, class: "link" });
      line.classList.toggle("competitive", link.competitive);
      line.classList.toggle("congested", count > 0);
      if (count) add(labels, "text", { x: (a.x + b.x) / 2, y: (a.y + b.y) / 2 + 4, class: "hours" }, `${count}h`);
    }
    const prices = places.map((place) => this.#price(place));
    const cheapest = Math.min(...prices);
    const spread = Math.max(Math.max(...prices) - cheapest, LEAST_SPREAD);
    places.forEach((place, at) => {
      const group = add(svg, "g", { class: "place", transform: `translate(${spots[at].x} ${spots[at].y})` });
      group.classList.toggle("own", at === this.#own);
      group.classList.toggle("congested", congestedWithin.has(spots[at]));
      if (this.#result) group.style.setProperty("--heat", `${10 + (80 * (prices[at] - cheapest)) / spread}%`);
      add(group, "rect", { x: -BOX.width / 2, y: -BOX.height / 2, ...BOX, rx: 8 });
      add(group, "text", { y: -4, class: "name" }, `Bus ${place.bus}`);
      add(group, "text", { y: 12 }, this.#figure(place));
    });
  }
}
