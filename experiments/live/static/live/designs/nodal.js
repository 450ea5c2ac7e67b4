// The nodal market on the bidding page: two markups, the grid, and the day's result.

import { Chart } from "../charts.js";
import { megawatts, money, price, readNumber, setText, show } from "../format.js";
import { GridMap, hours } from "./nodal_map.js";

const GAINS = ["revenue", "reserve_revenue", "retail", "earnings"];
const COSTS = ["cost", "purchases", "penalty"];
const HOURS = Array.from({ length: 24 }, (_, at) => at + 1);
const RECENT_DAYS = 20;

const inPercent = (share) => Number((100 * share).toFixed(2));
const whole = (amount) => Math.round(amount).toLocaleString("en-US");

/** NaN unless it is a number from 0 up. */
function typed(input) {
  const number = readNumber(input.value.replace("%", ""));
  return number >= 0 ? number : NaN;
}

export default class NodalMarket {
  #root;
  #game;
  #fields;
  #map;
  #charts;

  constructor(root, game) {
    const rules = game.briefing;
    const { unit, serves, mitigation_cap: cap } = rules;
    this.#root = root;
    this.#game = game;
    const [most, mostReserve] = [inPercent(rules.max_markup), rules.max_reserve_markup];
    this.#fields = [
      { input: this.#part("markup"), most, range: `0 to ${most}%` },
      { input: this.#part("reserve"), most: mostReserve, range: `$0 to $${mostReserve}` },
    ];
    for (const { input } of this.#fields) {
      input.oninput = () => this.#showOffered();
      input.onfocus = () => input.select();
    }
    this.#map = new GridMap(this.#part("grid-map"), rules.grid, unit.place);
    this.#charts = { hours: new Chart(this.#part("hours")), earnings: new Chart(this.#part("earnings")) };
    const mitigation =
      cap === null
        ? "No offer is mitigated."
        : `If congestion on a line that is not competitive raises your output, your markup for that day is cut to ${inPercent(cap)}%.`;
    const owner = `You also buy for customers who take up to ${megawatts(Math.round(serves))} and pay you ${price(rules.retail_rate)} a MWh.`;
    this.rulesInBrief = `${rules.sellers} sellers, ${game.periods} days. ${mitigation}`;
    for (const part of root.querySelectorAll("[data-owner]")) part.hidden = !serves;
    show(root, {
      sellers: rules.sellers,
      unit: `Your ${megawatts(unit.capacity)} unit at bus ${unit.bus} costs ${this.#priceRange(0)}. ${serves ? owner : ""}`,
      markup_range: `${this.#fields[0].range} over cost`,
      reserve_range: `${this.#fields[1].range} a MW`,
      shortage_price: money(rules.shortage_price),
      mitigation,
      owner,
    });
  }

  close() {
    for (const part of [this.#map, ...Object.values(this.#charts)]) part.close();
  }

  setOffer({ markup, reserve }) {
    this.#fields[0].input.value = inPercent(markup);
    this.#fields[1].input.value = reserve;
    this.showErrors({});
    this.#showOffered();
  }

  setLocked(locked) {
    for (const { input } of this.#fields) input.readOnly = locked;
  }

  readOffer() {
    const values = this.#fields.map(({ input }) => typed(input));
    const errors = this.#fields.map(({ most, range }, at) => (values[at] <= most ? "" : `Enter a number from ${range}.`));
    this.showErrors(errors);
    const wrong = errors.findIndex(Boolean);
    if (wrong < 0) return { markup: values[0] / 100, reserve: values[1] };
    this.#fields[wrong].input.focus();
    return undefined;
  }

  showErrors(errors) {
    this.#fields.forEach(({ input }, at) => {
      input.setAttribute("aria-invalid", Boolean(errors?.[at]));
      this.#say(`${input.id}-error`, errors?.[at]);
    });
  }

  describe(result) {
    const capped = result.mitigated ? " Your offer was mitigated." : "";
    return `Your mean price was ${price(result.price)}. You sold ${whole(result.dispatched)} MWh and earned ${money(result.earnings)}.${capped}`;
  }

  describeOpen(state) {
    return `The peak load is ${whole(state.observation.peak)} MW.`;
  }

  show(state, history) {
    const last = history.at(-1);
    this.#map.show(last);
    const shown = last ? `Mean prices on day ${last.period}` : "Load";
    show(this.#root, {
      peak: state.observation ? `${whole(state.observation.peak)} MW` : "–",
      grid_note: `${shown}, ${this.#map.grouped ? "round" : "at"} each bus`,
      congestion: last ? this.#map.congestion() : "",
      result_heading: last ? `Day ${last.period} result` : "Last result",
    });
    this.#part("no-result").hidden = Boolean(last);
    this.#part("result-details").hidden = !last;
    if (last) this.#showResult(last);
    this.#showRecent(history.slice(-RECENT_DAYS).reverse());
    this.#drawHours(last);
    this.#drawEarnings(history);
  }

  #part(id) {
    return this.#root.querySelector(`#${id}`);
  }

  #say(id, text) {
    setText(this.#part(id), text ?? "");
    this.#part(id).hidden = !text;
  }

  #priceRange(markup) {
    const { steps } = this.#game.briefing.unit;
    const [low, high] = [steps[0], steps.at(-1)].map(([, cost]) => price(cost + markup * Math.max(cost, 0)));
    return `${low === high ? low : `${low} to ${high}`} a MWh`;
  }

  #showOffered() {
    const markup = typed(this.#fields[0].input);
    const cap = this.#game.briefing.mitigation_cap;
    const risk = cap !== null && markup > inPercent(cap) ? ` A markup above ${inPercent(cap)}% may be mitigated.` : "";
    show(this.#root, { offered: markup <= this.#fields[0].most ? `You offer it at ${this.#priceRange(markup / 100)}.${risk}` : "" });
  }

  #showResult(result) {
    show(this.#root, {
      ...Object.fromEntries(GAINS.map((name) => [name, money(result[name])])),
      ...Object.fromEntries(COSTS.map((name) => [name, money(-result[name])])),
      price: price(result.price),
      dispatched: whole(result.dispatched),
      reserve_prices: `Regulation paid ${price(result.regulation_up_price)} up and ${price(result.regulation_down_price)} down, and spinning reserve ${price(result.spinning_price)} a MW.`,
    });
    this.#part("penalty").hidden = !result.penalty;
    const cap = inPercent(this.#game.briefing.mitigation_cap);
    const why = () => `you were needed for ${hours(result.raised_hours)} to relieve ${this.#map.lineName(result.relieved_line)}`;
    this.#say("mitigated", result.mitigated ? `Your markup was cut to ${cap}%: ${why()}.` : "");
    const stood = result.period > this.#game.first_period ? "your last offer stood" : "you offered at cost";
    const unserved = result.unserved ? `, and ${whole(result.unserved)} MWh of load was not served` : "";
    const warnings = [
      result.fault && `The agent faulted: ${result.fault}`,
      result.timed_out && `Time ran out, so ${stood}.`,
      result.short_hours && `The grid ran short for ${hours(result.short_hours)}${unserved}.`,
    ];
    this.#say("result-warning", warnings.filter(Boolean).join(" "));
  }

  #showRecent(results) {
    const body = this.#part("recent");
    body.replaceChildren();
    for (const result of results) {
      const row = body.insertRow();
      row.insertCell().textContent = `${result.period}${result.timed_out ? " (timed out)" : ""}`;
      const markup = `${inPercent(result.offer.markup)}%${result.mitigated ? " (mitigated)" : ""}`;
      for (const text of [`${whole(result.peak)} MW`, markup, price(result.price), whole(result.dispatched), money(result.earnings)]) {
        Object.assign(row.insertCell(), { textContent: text, className: "number" });
      }
    }
  }

  #drawHours(result) {
    const prices = result ? HOURS.map((hour) => result[`hour_${hour}`]) : [];
    const note = result ? `Day ${result.period}: ${price(Math.min(...prices))} to ${price(Math.max(...prices))}` : "";
    show(this.#root, { hours_note: note });
    const y = [Math.min(0, ...prices), Math.max(this.#game.briefing.unit.steps.at(-1)[1], ...prices)];
    this.#charts.hours.draw({ x: [0, 24], y, formatY: money }, `Your price by hour. ${note}`, (plot) => {
      plot.line(prices.flatMap((amount, at) => [[at, amount], [at + 1, amount]]), "series");
    });
  }

  #drawEarnings(history) {
    const earnings = history.map((result) => result.earnings);
    const mean = history.length ? `Mean ${money(earnings.reduce((a, b) => a + b) / earnings.length)}` : "";
    show(this.#root, { mean_earnings: mean });
    const end = Math.min(this.#game.periods, Math.ceil((history.at(-1)?.period ?? 1) / 20) * 20);
    const x = [(history[0]?.period ?? 1) - 0.5, end + 0.5];
    const y = [Math.min(0, ...earnings), Math.max(history.length ? 1 : 1000, ...earnings)];
    const compact = new Intl.NumberFormat("en-US", { style: "currency", currency: "USD", notation: "compact" });
    const bar = ({ period, earnings }) => [period - 0.38, period + 0.38, 0, earnings];
    this.#charts.earnings.draw({ x, y, formatY: compact.format }, `Earnings by day. ${mean}`, (plot) => {
      plot.boxes(history.filter((result) => result.earnings >= 0).map(bar), "gain");
      plot.boxes(history.filter((result) => result.earnings < 0).map(bar), "loss");
    });
  }
}
