"use strict";

const byId = (id) => document.getElementById(id);
const format = (value) => value?.toLocaleString("en", { maximumFractionDigits: 2 }) ?? "–";
const colourOf = (seat) => `var(--series-${(seat % 6) + 1})`;

function add(parent, tag, attributes = {}, text = "") {
  const child = document.createElementNS(parent.namespaceURI, tag);
  for (const [name, value] of Object.entries(attributes)) child.setAttribute(name, value);
  child.textContent = text;
  return parent.appendChild(child);
}

/** Clears a chart and draws its axes. Returns the functions that place values in it. */
function axes(svg, width, low, high) {
  const x = (value) => 48 + (value / width) * 415;
  const y = (value) => 275 - ((value - low) / (high - low)) * 255;
  svg.replaceChildren();
  for (const tick of ticks(low, high)) {
    add(svg, "path", { class: "rule", d: `M48 ${y(tick)}H463` });
    add(svg, "text", { x: 42, y: y(tick) + 4, "text-anchor": "end" }, format(tick));
  }
  for (const tick of ticks(0, width)) {
    add(svg, "text", { x: x(tick), y: 293, "text-anchor": "middle" }, format(tick));
  }
  return [x, y];
}

function ticks(low, high) {
  const unit = 10 ** Math.floor(Math.log10((high - low) / 4));
  const step = unit * [1, 2, 5, 10].find((size) => (high - low) / (unit * size) <= 7);
  const first = Math.ceil(low / step);
  return Array.from({ length: Math.floor(high / step) - first + 1 }, (_, at) => (first + at) * step);
}

function startReplay({ sellers, totals, results, curves }) {
  const slider = byId("period");
  const stacks = curves[0].map((_, at) =>
    curves
      .flatMap((seller, seat) => seller[at].map(([mw, price]) => ({ seat, mw, price })))
      .sort((one, other) => one.price - other.price),
  );
  const most = (values) => values.reduce((a, b) => Math.max(a, b ?? a), 1);
  const offered = stacks.map((stack) => stack.reduce((sum, step) => sum + step.mw, 0));
  const width = most([...offered, ...(totals.load ?? [])]);
  const prices = totals.price ?? [];
  const high = most([...stacks.map((stack) => stack.at(-1)?.price), ...prices]);

  function drawSupply(at) {
    const svg = byId("supply");
    const [x, y] = axes(svg, width, 0, high);
    let start = 0;
    for (const { seat, mw, price } of stacks[at]) {
      const height = Math.max(y(0) - y(price), 3);
      const box = { x: x(start), y: y(0) - height, width: x(mw) - x(0), height };
      const bar = add(svg, "rect", { ...box, fill: colourOf(seat), stroke: "#fff" });
      add(bar, "title", {}, `${sellers[seat]}: ${format(mw)} MW at $${format(price)}`);
      start += mw;
    }
    if (!totals.load || !prices.length) return;
    const [load, price] = [x(totals.load[at]), y(prices[at])];
    add(svg, "path", { class: "marker", fill: "none", d: `M48 ${price}H${load}M${load} 16V275` });
    add(svg, "text", { x: load, y: 12, "text-anchor": "middle" }, "load");
  }

  function drawPrices(at) {
    const svg = byId("prices");
    const [x, y] = axes(svg, stacks.length, 0, high);
    const points = prices.map((price, period) => `${x(period + 1)},${y(price ?? 0)}`).join(" ");
    add(svg, "polyline", { points, fill: "none", stroke: colourOf(0) });
    add(svg, "path", { class: "marker", d: `M${x(at + 1)} 16V275` });
  }

  function fillTables(at) {
    byId("totals").replaceChildren();
    for (const [name, values] of Object.entries(totals)) {
      const item = add(byId("totals"), "div");
      add(item, "dt", {}, name[0].toUpperCase() + name.slice(1).replaceAll("_", " "));
      add(item, "dd", {}, format(values[at]));
    }
    const body = byId("results").tBodies[0];
    const columns = [...byId("results").tHead.rows[0].cells].slice(1, -1);
    body.replaceChildren();
    sellers.forEach((name, seat) => {
      const row = add(body, "tr");
      const head = add(row, "th", { scope: "row" });
      add(head, "span", { class: "swatch", style: `background: ${colourOf(seat)}` });
      head.append(name);
      for (const { dataset } of columns) add(row, "td", {}, format(results[dataset.name][at][seat]));
      const steps = curves[seat][at].map(([mw, price]) => `${format(mw)}@${format(price)}`);
      add(row, "td", { class: "text wraps" }, steps.join(", ") || "nothing");
    });
  }

  function show() {
    byId("period-number").textContent = slider.value;
    for (const draw of [drawSupply, drawPrices, fillTables]) draw(slider.valueAsNumber - 1);
  }

  slider.addEventListener("input", show);
  for (const button of document.querySelectorAll("[data-move]")) {
    button.addEventListener("click", () => {
      slider.valueAsNumber += Number(button.dataset.move);
      show();
    });
  }
  show();
}

function offerReplays(controls) {
  const field = byId("game");
  const open = () => {
    if (field.reportValidity()) {
      location.href = controls.dataset.address.replace("{game}", field.valueAsNumber);
    }
  };
  controls.querySelector("button").addEventListener("click", open);
  field.addEventListener("keydown", (event) => event.key === "Enter" && open());
}

if (byId("game-data")) startReplay(JSON.parse(byId("game-data").textContent));
if (byId("open-game")) offerReplays(byId("open-game"));
