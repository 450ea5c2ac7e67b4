// The block auction's form: a price, or "withhold", for each block.

import { megawatts, price, readNumber, setText } from "../format.js";

export const shortPrice = (amount) => price(amount).replace(/\.00$/, "");

/** What is wrong with a typed price, or "". `instead` is the other way out of an empty field. */
export function priceProblem(text, cap, instead) {
  const number = readNumber(text);
  if (!text.trim()) return `Enter a price, or ${instead}.`;
  if (Number.isNaN(number)) return "Enter the price as a number, such as 42.50.";
  if (number < 0) return "The price cannot be below $0.";
  return number > cap ? `The price cannot be above the cap of ${shortPrice(cap)}.` : "";
}

/** An agent may offer steps. Each block then takes the price of the step at its middle. */
function pricesByBlock(offer, blocks) {
  if (offer.length && !Array.isArray(offer[0])) return offer;
  let start = 0;
  return blocks.map(({ mw }) => {
    let toMiddle = start + mw / 2;
    start += mw;
    return offer.find(([size]) => (toMiddle -= size) < 0)?.[1] ?? null;
  });
}

class Row {
  constructor(template, block, number, cap) {
    this.element = template.content.firstElementChild.cloneNode(true);
    [this.price, this.withhold] = this.element.querySelectorAll("input");
    this.error = this.element.querySelector(".field-error");
    this.cap = cap;
    const label = this.element.querySelector(".block-name");
    const facts = label.querySelector("span");
    label.querySelector("strong").textContent = `Block ${number}`;
    facts.textContent = `${megawatts(block.mw)} · cost ${shortPrice(block.cost)}`;
    label.htmlFor = this.price.id = `price-${number}`;
    facts.id = `facts-${number}`;
    this.error.id = `error-${number}`;
    this.price.value = block.cost;
    this.price.setAttribute("aria-label", `Price of block ${number}`);
    this.price.setAttribute("aria-describedby", `${facts.id} ${this.error.id}`);
    this.withhold.setAttribute("aria-label", `Withhold block ${number}`);
    this.price.addEventListener("focus", () => this.price.select());
  }

  /** Null if withheld, NaN if what is typed will not do. */
  get value() {
    if (this.withhold.checked) return null;
    return this.problem ? NaN : readNumber(this.price.value);
  }

  get problem() {
    if (this.withhold.checked) return "";
    return priceProblem(this.price.value, this.cap, "withhold this block");
  }

  set(value) {
    this.withhold.checked = value === null;
    // A withheld block keeps its price, and a number that is right is left as it was typed.
    if (value !== null && readNumber(this.price.value) !== value) this.price.value = value;
    this.showError("");
  }

  showError(text) {
    setText(this.error, text);
    this.error.hidden = !text;
    this.price.setAttribute("aria-invalid", Boolean(text));
  }
}

export class BlockForm {
  #blocks;
  #rows;
  #locked = false;

  constructor(root, { blocks, price_cap }, changed) {
    const template = root.querySelector("#block");
    this.#blocks = blocks;
    this.#rows = blocks.map((block, at) => new Row(template, block, at + 1, price_cap));
    for (const row of this.#rows) {
      row.withhold.addEventListener("click", (event) => this.#locked && event.preventDefault());
      row.price.addEventListener("input", () => (row.withhold.checked = false));
      row.element.addEventListener("input", () => {
        if (!row.error.hidden) row.showError(row.problem);
        changed();
      });
    }
    root.querySelector("#blocks").replaceChildren(...this.#rows.map((row) => row.element));
  }

  /** What is offered so far, each with `mw` and `price`, and a block with its `cost` too. */
  get steps() {
    const priced = this.#blocks.map((block, at) => ({ ...block, price: this.#rows[at].value }));
    return priced.filter((block) => Number.isFinite(block.price));
  }

  set(offer) {
    pricesByBlock(offer, this.#blocks).forEach((value, at) => this.#rows[at].set(value));
  }

  /** Read-only rather than disabled, so that the focus stays where it is. */
  setLocked(locked) {
    this.#locked = locked;
    for (const row of this.#rows) {
      row.price.readOnly = locked;
      row.withhold.setAttribute("aria-disabled", locked);
    }
  }

  read() {
    return this.showErrors(this.#rows.map((row) => row.problem)) ? undefined : this.#rows.map((row) => row.value);
  }

  /** `problems` holds a text by position. Returns whether there were any. */
  showErrors(problems) {
    this.#rows.forEach((row, at) => row.showError(problems[at] ?? ""));
    const first = this.#rows.find((row) => !row.error.hidden);
    first?.price.focus();
    return Boolean(first);
  }
}
