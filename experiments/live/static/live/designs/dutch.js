// The Dutch auctions on the bidding page, for a seller or a buyer who auctions or bids.

import { Chart } from "../charts.js";
import { megawatts, money, price, setText, show } from "../format.js";
import { DutchForm, HOURS } from "./dutch_form.js";

const COLLISIONS = {
  "pro-rata": "Bids that exceed a lot are cut in proportion.",
  "largest-first": "If bids exceed a lot, the largest are served first.",
};
const AMOUNTS = ["payments", "worth", "charges", "forfeits", "penalty", "earnings"];
const RECENT_PERIODS = 20;

const twoDigits = (hour) => String(hour).padStart(2, "0");
const energy = (mwh) => `${megawatts(mwh)}h`;
const bareMegawatts = (mw) => megawatts(mw).replace(" MW", "");
const priceOrDash = (dollars) => (dollars === null ? "–" : price(dollars));
const hourly = (observation, name) => HOURS.map((hour) => observation?.[`${name}_${twoDigits(hour)}`] ?? null);

function timeLeft(hours) {
  if (hours % 24) return `${hours} h`;
  return hours === 24 ? "1 day" : `${hours / 24} days`;
}

function wording(rules) {
  const sells = rules.role === "seller";
  const task = rules.auctions
    ? `You run ${sells ? "falling" : "rising"}-price auctions, and post every ${rules.interval} h.`
    : `You bid in ${sells ? "buyers’ rising" : "sellers’ falling"}-price auctions.`;
  const position = sells
    ? `${megawatts(rules.mw)} that cost you ${price(rules.worth)} a MWh`
    : `a peak load of ${megawatts(rules.mw)}, worth ${price(rules.worth)} a MWh to you`;
  const line = (each) => `${each.start}–${each.end} carries ${megawatts(each.mw)} at ${price(each.charge)} a MWh.`;
  return {
    seat_in_brief: `You are ${rules.name}, a ${rules.role} in ${rules.zone} with ${position}. ${task}`,
    step_help: `${sells ? "Fall" : "Rise"} at each posting`,
    reserve_help: `Secret: the ${sells ? "least you take" : "most you pay"}${rules.auctions ? "" : ", with transmission"}`,
    board_help: rules.auctions
      ? "The best price is the best that a rival has announced. A running auction keeps to its own announced price."
      : "The best price is the best announced for this session, with transmission. New auctions may open beside it.",
    open_label: sells ? "MW unsold" : "MW needed",
    traded_label: sells ? "You sold" : "You bought",
    worth_label: sells ? "Fuel" : "Value to you",
    sessions: rules.sessions,
    collisions: COLLISIONS[rules.collisions],
    lines: rules.lines.map(line).join(" "),
  };
}

export default class DutchAuctions {
  #root;
  #rules;
  #firstPeriod;
  #words;
  #form;
  #chart;
  #observation = null;

  constructor(root, game) {
    this.#root = root;
    this.#rules = game.briefing;
    this.#firstPeriod = game.first_period;
    this.#words = wording(this.#rules);
    this.#part("products").replaceChildren(...HOURS.map(() => this.#part("product").content.cloneNode(true)));
    for (const part of root.querySelectorAll("[data-for]")) {
      part.hidden = (part.dataset.for === "auctioneer") !== this.#rules.auctions;
    }
    this.#form = new DutchForm(root, this.#rules, () => this.#drawPrices());
    this.#chart = new Chart(this.#part("prices"));
    this.rulesInBrief = this.#words.seat_in_brief;
    show(root, this.#words);
  }

  close() {
    this.#chart.close();
  }

  setOffer(offer) {
    this.#form.set(offer);
    this.#drawPrices();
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
    const deals = result.traded ? `${this.#words.traded_label} ${energy(result.traded)}` : "You made no deal";
    return `${deals}, and earned ${money(result.earnings)}.`;
  }

  describeOpen(state) {
    return `Delivery is in ${state.observation.hours_left} hours.`;
  }

  show(state, history) {
    const seen = (this.#observation = state.observation);
    const open = hourly(seen, "open").reduce((total, mw) => total + mw, 0);
    show(this.#root, {
      delivery_in: seen ? timeLeft(seen.hours_left) : "–",
      delivery_day: seen ? `Delivery day ${seen.day}` : "",
      position: seen ? `${energy(open)} still to ${this.#rules.role === "seller" ? "sell" : "buy"}` : "",
    });
    this.#part("not-posting").hidden = !(seen && this.#rules.auctions && !seen.posts);
    this.#showBoard();
    this.#showResult(history.at(-1));
    this.#showRecent(history.slice(-RECENT_PERIODS).reverse());
    this.#drawPrices();
  }

  #part(id) {
    return this.#root.querySelector(`#${id}`);
  }

  #showBoard() {
    const [open, next, best, posted] = ["open", "next", "best", "posted"].map((name) => hourly(this.#observation, name));
    [...this.#part("products").rows].forEach((row, hour) => {
      const texts = {
        open: open[hour] === null ? "–" : bareMegawatts(open[hour]),
        historic: price(this.#rules.historic[hour]),
        best: priceOrDash(best[hour]),
        posted: posted[hour] ? bareMegawatts(posted[hour]) : "–",
        next: next[hour] === null ? "" : price(next[hour]),
      };
      setText(row.cells[0], `${twoDigits(hour)}:00`);
      for (const cell of row.querySelectorAll("[data-cell]")) setText(cell, texts[cell.dataset.cell]);
      row.querySelector("[data-key=price]").hidden = next[hour] !== null;
      row.classList.toggle("done", open[hour] === 0);
    });
  }

  #showResult(result) {
    this.#part("no-result").hidden = Boolean(result);
    this.#part("result-details").hidden = !result;
    show(this.#root, { result_heading: result ? `Period ${result.period} result` : "Last result" });
    if (!result) return;
    const delivered = result.period % this.#rules.sessions === 0;
    const lacking = this.#rules.role === "seller" ? "unsold" : "of your load unmet";
    const notes = [
      result.deposits ? `You lodged ${price(result.deposits)} of deposits.` : "",
      delivered ? `Day ${result.day} is delivered, with ${energy(result.untraded)} ${lacking}.` : "",
    ];
    show(this.#root, {
      ...Object.fromEntries(AMOUNTS.map((name) => [name, price(result[name])])),
      traded: energy(result.traded),
      price: priceOrDash(result.price),
      result_note: notes.join(" "),
    });
    const stood = result.period > this.#firstPeriod ? "your last offer stood" : "the usual offer was made";
    const warnings = [
      result.fault ? `The agent faulted: ${result.fault}` : "",
      result.timed_out ? `Time ran out, so ${stood}.` : "",
      result.undone ? `A line outage undid ${energy(result.undone)} of your deals.` : "",
    ].filter(Boolean);
    setText(this.#part("result-warning"), warnings.join(" "));
    this.#part("result-warning").hidden = !warnings.length;
    this.#part("penalty").hidden = !result.penalty;
  }

  #showRecent(results) {
    const rows = results.map((result) => {
      const row = document.createElement("tr");
      row.insertCell().textContent = `${result.period}${result.timed_out ? " (timed out)" : ""}`;
      for (const textContent of [energy(result.traded), priceOrDash(result.price), money(result.earnings)]) {
        Object.assign(row.insertCell(), { textContent, className: "number" });
      }
      return row;
    });
    this.#part("recent").replaceChildren(...rows);
  }

  #drawPrices() {
    const { auctions, historic, price_cap } = this.#rules;
    const next = hourly(this.#observation, "next");
    const curves = {
      dots: historic,
      dashes: hourly(this.#observation, "best"),
      series: auctions ? this.#form.prices("price").map((opening, hour) => next[hour] ?? opening) : [],
      line: this.#form.prices("reserve"),
    };
    const isShown = (value) => value !== null && value <= price_cap;
    const axes = { x: [0, 24], y: [0, Math.max(1, ...Object.values(curves).flat().filter(isShown))], formatY: money };
    this.#chart.draw(axes, "Prices by hour. The board below gives the same figures.", (plot) => {
      for (const [style, values] of Object.entries(curves)) {
        // A step an hour, with a gap where there is no price.
        const runs = [[]];
        values.forEach((value, hour) => (isShown(value) ? runs.at(-1).push([hour, value], [hour + 1, value]) : runs.push([])));
        for (const run of runs.filter((points) => points.length)) plot.line(run, style);
      }
    });
  }
}
