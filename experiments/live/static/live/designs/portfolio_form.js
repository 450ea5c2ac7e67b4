// A company's form. It keeps a price for each block and hour, and edits the hours that are chosen.

import { megawatts, price, readNumber, setText } from "../format.js";

export const HOURS = Array.from({ length: 24 }, (_, at) => at + 1);

const SPANS = [
  ["All day", HOURS],
  ["Night, hours 1–7", HOURS.slice(0, 7)],
  ["Day, hours 8–17", HOURS.slice(7, 17)],
  ["Peak, hours 18–21", HOURS.slice(17, 21)],
  ["Late, hours 22–24", HOURS.slice(21)],
  ...HOURS.map((hour) => [`Hour ${hour}`, [hour]]),
];

/** "coal" becomes "Coal", or "Coal 2" for the second of several. */
export function unitNames(kinds) {
  return kinds.map((kind, at) => {
    const same = (others) => others.filter((other) => other === kind).length;
    const number = same(kinds) > 1 ? ` ${same(kinds.slice(0, at + 1))}` : "";
    return kind[0].toUpperCase() + kind.slice(1).replaceAll("-", " ") + number;
  });
}

const copy = (root, id) => root.querySelector(`template#${id}`).content.firstElementChild.cloneNode(true);

class BlockField {
  /** For each hour, what is typed and whether the block is withheld. */
  #cells;
  #cap;

  constructor(root, block, name, id, cap) {
    Object.assign(this, { block, name, element: copy(root, "block") });
    this.#cap = cap;
    this.#cells = HOURS.map(() => ({ text: String(block.cost), withheld: false }));
    [this.input, this.withhold] = this.element.querySelectorAll("input");
    const facts = this.element.querySelector("label");
    facts.firstElementChild.textContent = megawatts(block.mw);
    facts.lastElementChild.textContent = `cost ${block.cost}`;
    facts.htmlFor = this.input.id = `price-${id}`;
    facts.id = `facts-${id}`;
    this.input.setAttribute("aria-label", `Price of ${name}`);
    this.input.setAttribute("aria-describedby", `${facts.id} error-${block.unit}`);
    this.withhold.setAttribute("aria-label", `Withhold ${name}`);
    this.input.addEventListener("focus", () => this.input.select());
  }

  /** Null if withheld, NaN if what is typed will not do. */
  valueIn(hour) {
    const { text, withheld } = this.#cells[hour - 1];
    if (withheld) return null;
    const number = readNumber(text);
    return number >= 0 && number <= this.#cap ? number : NaN;
  }

  /** `change(cell, hour)` gives what is to be different in that hour. */
  edit(hours, change) {
    for (const hour of hours) Object.assign(this.#cells[hour - 1], change(this.#cells[hour - 1], hour));
  }

  move(hours, step) {
    this.edit(hours, ({ text }) => {
      const typed = readNumber(text);
      const from = Number.isNaN(typed) ? this.block.cost : typed;
      const to = step === "cost" ? this.block.cost : from + Number(step);
      return { text: String(Math.round(Math.min(Math.max(to, 0), this.#cap) * 100) / 100), withheld: false };
    });
  }

  display(hours) {
    const cells = hours.map((hour) => this.#cells[hour - 1]);
    const alike = (key) => cells.every((cell) => cell[key] === cells[0][key]);
    const text = alike("text") ? cells[0].text : "";
    if (this.input.value !== text) this.input.value = text;
    this.input.placeholder = alike("text") ? "" : "varies";
    this.withhold.checked = cells.every((cell) => cell.withheld);
    this.withhold.indeterminate = !alike("withheld");
  }
}

export class PortfolioForm {
  #fields = [];
  #errors = [];
  #buttons = [];
  #span;
  #changed;
  #rule;
  #locked = false;

  constructor(root, { units, blocks, price_cap, hourly_offers }, changed) {
    this.#changed = changed;
    this.#rule = `enter a price from $0 to ${price(price_cap)}, or withhold it.`;
    this.#span = root.querySelector("#hours");
    this.#span.replaceChildren(...SPANS.map(([name]) => new Option(name)));
    this.#span.hidden = !hourly_offers;
    this.#span.onchange = () => this.#refresh();
    const groups = unitNames(units).map((name, unit) => {
      const own = blocks.filter((block) => block.unit === unit);
      const field = (block, at) => new BlockField(root, block, `${name}, block ${at + 1}`, `${unit}-${at}`, price_cap);
      return this.#addUnit(copy(root, "unit"), name, unit, own.map(field));
    });
    root.querySelector("#units").replaceChildren(...groups);
  }

  #addUnit(group, name, unit, fields) {
    group.setAttribute("aria-label", name);
    group.querySelector("h3").textContent = name;
    group.querySelector(".unit-blocks").append(...fields.map((field) => field.element));
    this.#errors.push(Object.assign(group.querySelector(".field-error"), { id: `error-${unit}` }));
    this.#fields.push(...fields);
    const on = (element, type, edit) =>
      element.addEventListener(type, (event) => {
        if (this.#locked) return event.preventDefault();
        edit();
        this.#refresh();
      });
    for (const field of fields) {
      on(field.input, "input", () => field.edit(this.hours, () => ({ text: field.input.value, withheld: false })));
      on(field.withhold, "click", () => field.edit(this.hours, () => ({ withheld: field.withhold.checked })));
    }
    for (const button of group.querySelectorAll("button")) {
      on(button, "click", () => fields.forEach((field) => field.move(this.hours, button.dataset.step)));
      this.#buttons.push(button);
    }
    return group;
  }

  /** The hours that are being edited, from 1. */
  get hours() {
    return SPANS[this.#span.selectedIndex][1];
  }

  pricesIn(hour) {
    return this.#fields.map((field) => field.valueIn(hour));
  }

  set(offer) {
    this.#fields.forEach((field, at) =>
      field.edit(HOURS, ({ text }, hour) => {
        const value = (Array.isArray(offer[0]) ? offer[hour - 1] : offer)[at];
        return { text: value === null ? text : String(value), withheld: value === null };
      }),
    );
    this.#refresh();
  }

  setLocked(locked) {
    this.#locked = locked;
    for (const { input } of this.#fields) input.readOnly = locked;
    for (const control of [...this.#buttons, ...this.#fields.map((field) => field.withhold)]) {
      control.setAttribute("aria-disabled", locked);
    }
  }

  read() {
    const day = HOURS.map((hour) => this.pricesIn(hour));
    const wrongHours = HOURS.filter((hour) => day[hour - 1].some(Number.isNaN));
    if (!wrongHours.length) {
      return day.every((prices) => prices.every((value, at) => value === day[0][at])) ? day[0] : day;
    }
    // Show the widest span that the mistake fills, so that it can be seen and mended at once.
    const at = day[wrongHours[0] - 1].findIndex(Number.isNaN);
    this.#span.selectedIndex = SPANS.findIndex(([, hours]) => hours.every((hour) => Number.isNaN(day[hour - 1][at])));
    this.#refresh();
    this.showErrors(this.#fields.map((field) => (this.#isWrong(field) ? this.#rule : "")));
    return undefined;
  }

  /** `problems` holds a text by a block's position. */
  showErrors(problems) {
    this.#fields.forEach((field, at) => (field.problem = problems[at]));
    this.#markErrors();
    this.#fields.find((field) => field.problem)?.input.focus();
  }

  #isWrong(field) {
    return this.hours.some((hour) => Number.isNaN(field.valueIn(hour)));
  }

  #markErrors() {
    for (const field of this.#fields) field.input.setAttribute("aria-invalid", Boolean(field.problem));
    this.#errors.forEach((line, unit) => {
      const first = this.#fields.find((field) => field.problem && field.block.unit === unit);
      setText(line, first ? `${first.name}: ${first.problem}` : "");
      line.hidden = !first;
    });
  }

  #refresh() {
    for (const field of this.#fields) {
      field.display(this.hours);
      if (!this.#isWrong(field)) field.problem = "";
    }
    this.#markErrors();
    this.#changed();
  }
}
