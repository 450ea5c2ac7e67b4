// The block auction on the bidding page: its result, its charts and its rules.

import { Chart } from "../charts.js";
import { megawatts, money, price, setText, show } from "../format.js";
import { BlockForm, shortPrice } from "./blocks_form.js";
import { StepForm } from "./blocks_steps.js";

const PRICING = {
  "last-accepted": "Everyone is paid the price of the last accepted offer.",
  "first-rejected": "Everyone is paid the price of the cheapest offer that was not accepted.",
  "pay-as-bid": "Each accepted offer is paid its own price.",
};
const COSTS = ["fuel", "standby", "recall", "interest", "penalty"];
const RECENT_PERIODS = 20;

const sum = (values) => values.reduce((total, value) => total + value, 0);

function endToEnd(steps) {
  let total = 0;
  return steps.map((step) => ({ ...step, from: total, to: (total += step.mw) }));
}

export default class BlockAuction {
  #root;
  #game;
  #form;
  #charts;
  #fairShare = null;
  #last = null;

  constructor(root, game) {
    const rules = game.briefing;
    this.#root = root;
    this.#game = game;
    const Form = rules.allow_steps ? StepForm : BlockForm;
    this.#form = new Form(root, rules, () => this.#drawCurve());
    const chart = (id) => [id, new Chart(root.querySelector(`#${id}`))];
    this.#charts = Object.fromEntries(["curve", "prices", "earnings"].map(chart));
    this.rulesInBrief = `${rules.sellers} sellers, ${game.periods} periods, prices up to ${shortPrice(rules.price_cap)}. ${PRICING[rules.pricing]}`;
    show(root, {
      sellers: rules.sellers,
      pricing: PRICING[rules.pricing],
      price_cap: shortPrice(rules.price_cap),
      standby_cost: shortPrice(rules.standby_cost),
      recall_cost: shortPrice(rules.recall_cost),
      interest_cost: shortPrice(rules.interest),
    });
  }

  close() {
    for (const chart of Object.values(this.#charts)) chart.close();
  }

  setOffer(offer) {
    this.#form.set(offer);
    this.#drawCurve();
  }

  setLocked(locked) {
    this.#form.setLocked(locked);
  }

  readOffer() {
    return this.#form.read();
  }

  showErrors(fields) {
    this.#form.showErrors(fields);
  }

  describe(result) {
    return `The price was ${price(result.price)}. You sold ${megawatts(result.dispatched)} and earned ${money(result.earnings)}.`;
  }

  describeOpen(state) {
    return `The forecast is ${megawatts(state.observation.forecast)}.`;
  }

  show(state, history) {
    const { sellers, capacity_share: share = 1 / sellers } = this.#game.briefing;
    const forecast = state.observation?.forecast ?? null;
    this.#fairShare = forecast === null ? null : forecast * share;
    this.#last = history.at(-1);
    show(this.#root, {
      forecast: forecast === null ? "–" : megawatts(Math.round(forecast * 10) / 10),
      fair_share: forecast === null ? "–" : megawatts(this.#fairShare),
    });
    this.#showResult(this.#last);
    this.#showRecent(history.slice(-RECENT_PERIODS).reverse());
    this.#drawCurve();
    this.#drawHistory(history);
  }

  #showResult(result) {
    const part = (id) => this.#root.querySelector(`#${id}`);
    part("no-result").hidden = Boolean(result);
    part("result-details").hidden = !result;
    show(this.#root, { result_heading: result ? `Period ${result.period} result` : "Last result" });
    part("gist").hidden = !result;
    if (!result) return;
    const notes = [
      `You offered ${megawatts(result.offered)}.`,
      result.recalled ? `${megawatts(result.recalled)} that you withheld was recalled.` : "",
      result.load === null ? "" : `The load was ${megawatts(result.load)}.`,
    ];
    show(this.#root, {
      ...Object.fromEntries(COSTS.map((name) => [name, price(-result[name])])),
      price: price(result.price),
      dispatched: megawatts(result.dispatched),
      revenue: price(result.revenue),
      earnings: price(result.earnings),
      result_note: notes.join(" "),
      rounded_earnings: money(result.earnings),
    });
    const stood = result.period > this.#game.first_period ? "your last offer stood" : "you offered at cost";
    const late = result.timed_out ? `Time ran out, so ${stood}.` : "";
    const warning = result.fault ? `The agent faulted: ${result.fault}` : late;
    setText(part("result-warning"), warning);
    part("result-warning").hidden = !warning;
    part("penalty").hidden = !result.penalty;
  }

  #showRecent(results) {
    const body = this.#root.querySelector("#recent");
    body.replaceChildren();
    for (const result of results) {
      const row = body.insertRow();
      row.insertCell().textContent = `${result.period}${result.timed_out ? " (timed out)" : ""}`;
      const { forecast, dispatched, earnings } = result;
      for (const text of [megawatts(forecast), price(result.price), megawatts(dispatched), money(earnings)]) {
        Object.assign(row.insertCell(), { textContent: text, className: "number" });
      }
    }
  }

  #drawCurve() {
    const { blocks, price_cap } = this.#game.briefing;
    const offered = this.#form.steps.sort((a, b) => a.price - b.price);
    const steps = endToEnd(offered);
    const total = steps.at(-1)?.to ?? 0;
    // Steps have no cost of their own: they are laid over the blocks, cheapest on cheapest.
    const fuel = offered.every((step) => "cost" in step) ? steps : endToEnd(blocks).filter(({ from }) => from < total);
    const capacity = sum(blocks.map((block) => block.mw));
    const [share, last] = [this.#fairShare, this.#last];
    const spoken = steps.map((step) => `${megawatts(step.mw)} at ${shortPrice(step.price)}`);
    show(this.#root, { offered: `${megawatts(total).replace(" MW", "")} of ${megawatts(capacity)}` });
    const axes = { x: [0, Math.max(capacity, total)], y: [0, price_cap], formatY: money };
    this.#charts.curve.draw(axes, `You offer ${spoken.join(", ") || "nothing"}.`, (plot) => {
      if (total < capacity) plot.boxes([[total, capacity, 0, plot.range.top]], "withheld");
      plot.boxes(fuel.map((block) => [block.from, Math.min(block.to, total), 0, block.cost]), "cost");
      if (share !== null && share <= capacity) plot.line([[share, 0], [share, plot.range.top]], "dots");
      if (last) plot.line([[0, last.price], [capacity, last.price]], "dashes");
      plot.line(steps.flatMap((step) => [[step.from, step.price], [step.to, step.price]]), "line");
    });
  }

  #drawHistory(history) {
    const { periods, briefing } = this.#game;
    const last = history.at(-1);
    const first = history[0]?.period ?? 1;
    // The axis grows in leaps, so that the marks do not shift in every period.
    const x = [first - 0.5, Math.min(periods, Math.ceil((last?.period ?? 1) / 20) * 20) + 0.5];
    const earnings = history.map((result) => result.earnings);
    const mean = (values) => sum(values) / values.length;
    const means = {
      mean_price: last ? `Mean ${price(mean(history.map((result) => result.price)))}` : "",
      mean_earnings: last ? `Mean ${money(mean(earnings))}` : "",
    };
    show(this.#root, means);

    const priceAxes = { x, y: [0, briefing.price_cap], formatY: money };
    this.#charts.prices.draw(priceAxes, `Price by period. ${means.mean_price}`, (plot) => {
      plot.line(history.map((result) => [result.period, result.price]), "series");
      if (last) plot.dot(last.period, last.price);
    });
    const y = last ? [Math.min(0, ...earnings), Math.max(1, ...earnings)] : [0, 1000];
    const bar = ({ period, earnings }) => [period - 0.38, period + 0.38, 0, earnings];
    this.#charts.earnings.draw({ x, y, formatY: money }, `Earnings by period. ${means.mean_earnings}`, (plot) => {
      plot.boxes(history.filter((result) => result.earnings >= 0).map(bar), "gain");
      plot.boxes(history.filter((result) => result.earnings < 0).map(bar), "loss");
    });
  }
}
