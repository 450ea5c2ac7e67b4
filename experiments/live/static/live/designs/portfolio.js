// Companies with portfolios on the bidding page: the day's result, and the charts.

import { Chart } from "../charts.js";
import { megawatts, money, price, setText, show } from "../format.js";
import { HOURS, PortfolioForm, unitNames } from "./portfolio_form.js";

const CHARTS = ["curve", "load", "hourly-prices", "shares", "earnings"];
const DAY = [0.5, HOURS.length + 0.5];

const whole = new Intl.NumberFormat("en-US", { maximumFractionDigits: 0 }).format;
const compact = new Intl.NumberFormat("en-US", { notation: "compact", style: "currency", currency: "USD", maximumSignificantDigits: 3 }).format;
const percent = (share) => `${share.toFixed(1)}%`;
const total = (items, value) => items.reduce((sum, item) => sum + value(item), 0);
const byHour = (row, name) => HOURS.map((hour) => row[`${name}_${hour}`]);
const bar = (x, height) => [x - 0.4, x + 0.4, 0, height];

export default class Portfolio {
  #root;
  #game;
  #form;
  #charts;
  #capacity;
  #forecasts = null;
  #last = null;

  constructor(root, game) {
    const { blocks, sellers, market_capacity, price_cap } = game.briefing;
    this.#root = root;
    this.#game = game;
    this.#capacity = total(blocks, (block) => block.mw);
    this.#charts = new Map(CHARTS.map((id) => [id, new Chart(this.#part(id))]));
    this.#form = new PortfolioForm(root, game.briefing, () => this.#drawOffer());
    const rivals = sellers > 1 ? `one of ${sellers} companies` : "the only company";
    const company = `You are ${rivals}, with ${megawatts(this.#capacity)} of the market’s ${megawatts(market_capacity)}.`;
    this.rulesInBrief = `${company} There are ${game.periods} days, with prices up to ${price(price_cap)}.`;
    show(root, { company, price_cap: price(price_cap) });
  }

  close() {
    this.#charts.forEach((chart) => chart.close());
  }

  setOffer = (offer) => this.#form.set(offer);
  setLocked = (locked) => this.#form.setLocked(locked);
  readOffer = () => this.#form.read();
  showErrors = (fields) => this.#form.showErrors(fields);

  describe({ price: mean, share, earnings }) {
    return `The mean price was ${price(mean)}. You had ${percent(share)} of the market and earned ${money(earnings)}.`;
  }

  describeOpen({ observation }) {
    return `Load is forecast to peak at ${whole(Math.max(...byHour(observation, "forecast")))} MW.`;
  }

  show({ observation }, history) {
    this.#last = history.at(-1);
    const seen = observation ?? this.#last;
    this.#forecasts = seen ? byHour(seen, "forecast") : null;
    show(this.#root, {
      peak: observation ? `${whole(Math.max(...this.#forecasts))} MW` : "–",
      result_heading: this.#last ? `Day ${this.#last.period} result` : "Last result",
    });
    this.#part("no-result").hidden = Boolean(this.#last);
    this.#part("result").hidden = !this.#last;
    if (this.#last) this.#showResult(this.#last);
    this.#drawOffer();
    this.#drawDays(history);
  }

  #part(id) {
    return this.#root.querySelector(`#${id}`);
  }

  #showResult(day) {
    const fault = day.penalty ? ` ${money(day.penalty)} was held back for the fault.` : "";
    show(this.#root, {
      price: price(day.price),
      share: percent(day.share),
      earnings: money(day.earnings),
      account: `You sold ${whole(day.dispatched)} MWh for ${money(day.revenue)}, at a cost of ${money(day.cost)}.${fault}`,
    });
    const warning = this.#part("result-warning");
    const late = `Time ran out, so ${day.period > this.#game.first_period ? "your last offer stood" : "you offered at cost"}.`;
    setText(warning, day.fault ? `The agent faulted: ${day.fault}` : late);
    warning.hidden = !day.fault && !day.timed_out;

    const { units, blocks } = this.#game.briefing;
    const sales = blocks.map((block, at) => ({ ...block, sold: day[`sold_${at + 1}`] }));
    const table = this.#part("unit-results");
    table.replaceChildren();
    unitNames(units).forEach((name, unit) => {
      const own = sales.filter((block) => block.unit === unit);
      const [sold, most] = [total(own, (block) => block.sold), total(own, (block) => block.mw * HOURS.length)];
      const row = table.insertRow();
      row.insertCell().textContent = name;
      for (const textContent of [whole(sold), `${whole((100 * sold) / most)}%`]) {
        Object.assign(row.insertCell(), { textContent, className: "number" });
      }
    });

    const prices = byHour(day, "price");
    const [low, high] = [Math.min(...prices), Math.max(...prices)];
    const spoken = `Price by hour, from ${price(low)} to ${price(high)}.`;
    this.#charts.get("hourly-prices").draw({ x: DAY, y: [0, high], formatY: money }, spoken, (plot) =>
      plot.line(prices.flatMap((value, at) => [[at + 0.5, value], [at + 1.5, value]]), "series"),
    );
  }

  /** The curve is that of the busiest among the hours being edited. */
  #drawOffer() {
    const chosen = this.#form.hours;
    const load = (hour) => this.#forecasts?.[hour - 1] ?? 0;
    this.#drawCurve(chosen.reduce((busiest, hour) => (load(hour) > load(busiest) ? hour : busiest)));
    if (!this.#forecasts) return;
    const all = this.#game.briefing.market_capacity;
    const peak = Math.max(...this.#forecasts);
    const spoken = `Forecast load by hour, up to ${whole(peak)} MW. Your rivals have ${whole(all - this.#capacity)} MW.`;
    const bars = (hours) => hours.map((hour) => bar(hour, load(hour)));
    this.#charts.get("load").draw({ x: DAY, y: [0, Math.max(all, peak)], formatY: whole }, spoken, (plot) => {
      plot.boxes(bars(HOURS.filter((hour) => !chosen.includes(hour))), "other-hours");
      plot.boxes(bars(chosen), "gain");
      plot.line(DAY.map((x) => [x, all]), "dots");
      plot.line(DAY.map((x) => [x, all - this.#capacity]), "dashes");
    });
  }

  #drawCurve(hour) {
    const steps = this.#form.pricesIn(hour).map((asked, at) => ({ asked, ...this.#game.briefing.blocks[at] }));
    const [line, costs] = [[], []];
    let offered = 0;
    for (const { asked, mw, cost } of steps.filter((step) => Number.isFinite(step.asked)).sort((a, b) => a.asked - b.asked)) {
      line.push([offered, asked], [offered + mw, asked]);
      costs.push([offered, (offered += mw), 0, cost]);
    }
    const summary = `${whole(offered)} of ${whole(this.#capacity)} MW in hour ${hour}`;
    const last = this.#last?.[`price_${hour}`];
    const top = Math.max(last ?? 0, ...steps.flatMap((step) => [step.asked || 0, step.cost]));
    show(this.#root, { offered: summary });
    const axes = { x: [0, this.#capacity], y: [0, top], formatX: whole, formatY: money };
    this.#charts.get("curve").draw(axes, `You offer ${summary}.`, (plot) => {
      plot.boxes(costs, "cost");
      if (this.#last) plot.line([[0, last], [this.#capacity, last]], "dashes");
      plot.line(line, "line");
    });
  }

  #drawDays(history) {
    const x = [this.#game.first_period - 0.5, Math.min(this.#game.periods, (this.#last?.period ?? 0) + 30) + 0.5];
    const range = (name, usual) => {
      const values = history.map((day) => day[name]);
      return [Math.min(0, ...values), Math.max(usual, ...values)];
    };
    const mean = (name) => total(history, (day) => day[name]) / (history.length || 1);
    const shares = { x, y: range("share", 20), formatY: (share) => `${share}%` };
    this.#charts.get("shares").draw(shares, `Market share by day. Mean ${percent(mean("share"))}.`, (plot) => {
      plot.line(history.map((day) => [day.period, day.share]), "series");
      if (this.#last) plot.dot(this.#last.period, this.#last.share);
    });
    const earnings = { x, y: range("earnings", 1000), formatY: compact };
    const bars = (sign) => history.filter((day) => sign * day.earnings > 0).map((day) => bar(day.period, day.earnings));
    this.#charts.get("earnings").draw(earnings, `Earnings by day. Mean ${money(mean("earnings"))}.`, (plot) => {
      plot.boxes(bars(1), "gain");
      plot.boxes(bars(-1), "loss");
    });
  }
}
