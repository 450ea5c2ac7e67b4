// The day-ahead and real-time markets on the bidding page, for a seller or a buyer.

import { Chart } from "../charts.js";
import { megawatts, money, price, readNumber, setText, show } from "../format.js";

const METHODS = { moving_average: "Moving average", smoothing: "Smoothed", mean: "Mean", random: "Random" };
const MARKETS = { day_ahead: "line", real_time: "dashes" };
const LEAST_MW = 0.001;

const priceOrNone = (value) => (value === null ? "no trade" : price(value));

export default class TwoSettlement {
  #root;
  #game;
  #sells;
  #inputs;
  #charts;
  #buttons = new Map();
  #observation = null;
  #locked = false;

  constructor(root, game) {
    const { role, mw, cost, usual_demand, retail_price, price_cap, market_capacity, sellers, buyers } = game.briefing;
    this.#root = root;
    this.#game = game;
    this.#sells = role === "seller";
    this.#inputs = ["mw", "price", ...(this.#sells ? ["real_time_price"] : [])].map((id) => this.#part(id));
    this.#charts = new Map(["prices", "volumes", "earnings"].map((id) => [id, new Chart(this.#part(id))]));
    for (const part of root.querySelectorAll("[data-role]")) part.hidden = part.dataset.role !== role;
    for (const method of Object.keys(METHODS)) {
      const button = Object.assign(document.createElement("button"), { type: "button", className: "small" });
      button.onclick = () => this.#bidFor(method);
      this.#buttons.set(method, button);
    }
    this.#part("forecasts").replaceChildren(...this.#buttons.values());
    const position = this.#sells
      ? `You have ${megawatts(mw)} of the market’s ${megawatts(market_capacity)}, at a cost of ${price(cost)} a MWh.`
      : `Your customers use about ${megawatts(usual_demand)}, and pay you ${price(retail_price)} a MWh.`;
    this.rulesInBrief = `You are a ${role}, in a market of ${sellers} selling and ${buyers} buying. ${position}`;
    show(root, {
      position,
      price_cap: price(price_cap),
      offer_heading: this.#sells ? "Your offer" : "Your bid",
      forecast_label: this.#sells ? "Load forecast" : "Your forecast",
      traded: this.#sells ? "You sold" : "You bought",
    });
  }

  close() {
    this.#charts.forEach((chart) => chart.close());
  }

  setOffer(offer) {
    for (const input of this.#inputs) input.value = offer[input.id];
    this.showErrors({});
  }

  setLocked(locked) {
    this.#locked = locked;
    for (const input of this.#inputs) input.readOnly = locked;
    this.#buttons.forEach((button) => button.setAttribute("aria-disabled", locked));
  }

  readOffer() {
    const { mw, price_cap } = this.#game.briefing;
    const [offer, errors] = [{}, {}];
    this.#inputs.forEach(({ id, value }, at) => {
      const [most, wanted] = id === "mw" ? [mw, `from 0 to ${mw} MW`] : [price_cap, `a price from $0 to ${price(price_cap)}`];
      offer[id] = readNumber(id === "mw" ? value.replace(/mw\s*$/i, "") : value);
      if (!(offer[id] >= 0 && offer[id] <= most)) errors[at] = `Enter ${wanted}.`;
    });
    this.showErrors(errors);
    return Object.keys(errors).length ? undefined : offer;
  }

  showErrors(fields) {
    this.#inputs.forEach((input, at) => {
      input.setAttribute("aria-invalid", at in fields);
      Object.assign(this.#part(`${input.id}-error`), { textContent: fields[at] ?? "", hidden: !(at in fields) });
    });
    const first = this.#inputs.find((_, at) => at in fields);
    first?.focus();
    first?.select();
  }

  describe(result) {
    const [ahead, now] = Object.keys(MARKETS).map((name) => priceOrNone(result[`${name}_price`]));
    return `Day-ahead: ${ahead}. Real time: ${now}. You earned ${money(result.earnings)}.`;
  }

  describeOpen({ observation }) {
    return `${this.#sells ? "The load" : "Your demand"} is forecast at ${this.#forecast(observation)}.`;
  }

  show({ observation }, history) {
    const last = history.at(-1);
    this.#observation = observation;
    show(this.#root, {
      forecast: observation ? this.#forecast(observation) : "–",
      result_heading: last ? `Period ${last.period} result` : "Last result",
    });
    this.#buttons.forEach((button, method) =>
      setText(button, METHODS[method] + (observation ? `: ${megawatts(observation[`forecast_${method}`])}` : "")),
    );
    this.#part("no-result").hidden = Boolean(last);
    this.#part("result").hidden = !last;
    if (last) this.#showResult(last);
    this.#draw(history);
  }

  #part(id) {
    return this.#root.querySelector(`#${id}`);
  }

  #forecast(observation) {
    return megawatts(this.#sells ? observation.load_forecast : observation.forecast);
  }

  #bidFor(method) {
    if (this.#locked || !this.#observation) return;
    this.#part("mw").value = Math.min(this.#observation[`forecast_${method}`].toFixed(1), this.#game.briefing.mw);
  }

  #showResult(last) {
    show(this.#root, { earnings: money(last.earnings), demand: megawatts(last.demand), load: megawatts(last.load) });
    for (const name of Object.keys(MARKETS)) {
      show(this.#root, { [`${name}_price`]: priceOrNone(last[`${name}_price`]), [`${name}_mw`]: megawatts(last[`${name}_mw`]) });
    }
    const surplus = this.#sells ? 0 : last.day_ahead_mw + last.real_time_mw - last.demand;
    const warnings = [
      last.fault && `The agent faulted: ${last.fault}`,
      last.timed_out && `Time ran out, so ${last.period > this.#game.first_period ? "your last" : "the default"} offer stood.`,
      surplus > LEAST_MW && `You paid for ${megawatts(surplus)} that your customers did not use.`,
      surplus < -LEAST_MW && `Supply fell short, and ${megawatts(-surplus)} of your demand was not served.`,
    ].filter(Boolean);
    setText(this.#part("result-warning"), warnings.join(" "));
    this.#part("result-warning").hidden = !warnings.length;
  }

  #draw(history) {
    const { first_period, periods, briefing } = this.#game;
    const x = [first_period - 0.5, Math.min(periods, (history.at(-1)?.period ?? first_period) + 10) + 0.5];
    const points = (name) => history.filter((row) => row[name] !== null).map((row) => [row.period, row[name]]);
    const range = (series, usual) => [Math.min(0, ...series.map(([, y]) => y)), Math.max(usual, ...series.map(([, y]) => y))];
    const both = (id, column, usual, formatY, description) => {
      const lines = Object.entries(MARKETS).map(([name, style]) => [points(`${name}_${column}`), style]);
      const y = range(lines.flatMap(([line]) => line), usual);
      // A level for each period, so that a lone period shows too.
      const levels = (line) => line.flatMap(([at, value]) => [[at - 0.4, value], [at + 0.4, value]]);
      this.#charts.get(id).draw({ x, y, formatY }, description, (plot) => lines.forEach(([line, style]) => plot.line(levels(line), style)));
    };
    both("prices", "price", briefing.retail_price, money, "Prices by period, day-ahead and in real time.");
    both("volumes", "volume", briefing.market_capacity / 2, String, "Volumes by period, day-ahead and in real time.");

    const earned = points("earnings");
    const bars = (sign) => earned.filter(([, y]) => sign * y > 0).map(([at, y]) => [at - 0.4, at + 0.4, 0, y]);
    this.#charts.get("earnings").draw({ x, y: range(earned, 100), formatY: money }, "Your earnings by period.", (plot) => {
      plot.boxes(bars(1), "gain");
      plot.boxes(bars(-1), "loss");
    });
  }
}
