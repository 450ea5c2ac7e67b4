// The Dutch auctions' offer: a field for all hours, and for prices a row for each hour as well.

import { readNumber, setText } from "../format.js";

export const HOURS = Array.from({ length: 24 }, (_, hour) => hour);

/** Where each key starts in an encoded offer, which is how the server names a bad value. */
const PLACES = { reserve: 0, price: 24, step: 48, mw: 72, minimum: 96, overbook: 97 };
const LABELS = {
  reserve: "Reserve price",
  price: "Opening price",
  step: "Step",
  mw: "Most MW an hour",
  minimum: "Smallest deal",
  overbook: "Overbook",
};
const MOST = { mw: 1e6, minimum: 1e6, overbook: 400 };

const toCents = (dollars) => Math.round(dollars * 100) / 100;

/** Null if blank, and NaN if it is no number. */
const parse = (text) => (text.trim() ? readNumber(text) : null);

export class DutchForm {
  #rules;
  #errors;
  /** By key: the field for all hours, and each hour's own. */
  #all;
  #hourly;

  constructor(root, rules, onChange) {
    this.#rules = rules;
    this.#errors = root.querySelector("#offer-errors");
    const own = rules.auctions ? ["price", "step"] : ["overbook"];
    const field = (key) => [key, root.querySelector(`#all-${key}`)];
    this.#all = Object.fromEntries([...own, "reserve", "mw", "minimum"].map(field));
    this.#all.minimum.placeholder = rules.minimum;
    this.#hourly = {};
    for (const key of rules.auctions ? ["price", "reserve"] : ["reserve"]) {
      this.#hourly[key] = [...root.querySelectorAll(`#products [data-key=${key}]`)];
      // Assigned, not added, so that a new round's form replaces the last one's.
      this.#all[key].oninput = () => {
        this.#spread(key);
        onChange();
      };
      this.#hourly[key].forEach((input, hour) => {
        input.setAttribute("aria-label", `${LABELS[key]} of hour ${hour}`);
        input.oninput = () => {
          this.#summarize(key);
          onChange();
        };
      });
    }
  }

  prices(key) {
    return this.#hourly[key].map((input) => parse(input.value));
  }

  set(offer) {
    for (const [key, input] of Object.entries(this.#all)) {
      const values = HOURS.map((hour) => (Array.isArray(offer[key]) ? offer[key][hour] : offer[key]) ?? null);
      if (key in this.#hourly) {
        this.#hourly[key].forEach((own, hour) => (own.value = values[hour]?.toFixed(2) ?? ""));
        this.#summarize(key);
      } else {
        // An agent that held the seat may have given a value an hour.
        input.value = values.includes(null) ? "" : Math.max(...values);
      }
    }
    this.#mark([]);
  }

  setLocked(locked) {
    for (const input of this.#inputs()) input.readOnly = locked;
  }

  /** Undefined once it has shown what is wrong. */
  read() {
    const offer = {};
    const wrong = [];
    for (const [key, all] of Object.entries(this.#all)) {
      const most = MOST[key] ?? this.#rules.price_cap;
      const isBad = (value) => value !== null && !(value >= 0 && value <= most);
      const cause = `should be a number from 0 to ${most.toLocaleString("en-US")}`;
      if (key in this.#hourly) {
        offer[key] = this.prices(key);
        if (this.#typedForAll(key).some(isBad)) wrong.push([all, `${LABELS[key]} ${cause}.`]);
        else for (const hour of HOURS.filter((at) => isBad(offer[key][at]))) wrong.push(this.#fault(key, hour, cause));
      } else {
        offer[key] = parse(key === "overbook" ? all.value.replace("%", "") : all.value);
        if (isBad(offer[key])) wrong.push(this.#fault(key, 0, cause));
      }
    }
    this.#mark(wrong);
    return wrong.length ? undefined : offer;
  }

  showErrors(fields) {
    const faults = Object.entries(fields ?? {}).map(([place, cause]) => {
      const key = Object.keys(PLACES).findLast((name) => PLACES[name] <= place);
      return this.#fault(key, place - PLACES[key], cause);
    });
    this.#mark(faults);
  }

  #inputs() {
    return [...Object.values(this.#all), ...Object.values(this.#hourly).flat()];
  }

  #fault(key, hour, cause) {
    if (key in this.#hourly) return [this.#hourly[key][hour], `${LABELS[key]} of hour ${hour} ${cause}.`];
    return [this.#all[key], `${LABELS[key]} ${cause}.`];
  }

  #mark(faults) {
    for (const input of this.#inputs()) input.removeAttribute("aria-invalid");
    for (const [input] of faults) input?.setAttribute("aria-invalid", true);
    setText(this.#errors, [...new Set(faults.map(([, text]) => text))].slice(0, 3).join("\n"));
    this.#errors.hidden = !faults.length;
    faults[0]?.[0]?.focus();
  }

  #atPercent(percent) {
    const { historic, price_cap } = this.#rules;
    return historic.map((dollars) => Math.min(toCents((dollars * percent) / 100), price_cap));
  }

  #typedForAll(key) {
    const text = this.#all[key].value.trim();
    return text.endsWith("%") ? this.#atPercent(parse(text.slice(0, -1)) ?? NaN) : HOURS.map(() => parse(text));
  }

  #spread(key) {
    const values = this.#typedForAll(key);
    if (values.some(Number.isNaN)) return;
    this.#hourly[key].forEach((input, hour) => (input.value = values[hour]?.toFixed(2) ?? ""));
    this.#all[key].placeholder = "Stay out";
  }

  /** Show the hours' prices in the field for all of them, if one figure can say it. */
  #summarize(key) {
    const values = this.prices(key);
    const percent = Math.round((100 * values[0]) / this.#rules.historic[0]);
    const isUniform = values.every((value) => value === values[0]);
    const isShare = this.#atPercent(percent).every((value, hour) => value === values[hour]);
    this.#all[key].value = isUniform ? (values[0] ?? "") : isShare ? `${percent}%` : "";
    this.#all[key].placeholder = isUniform ? "Stay out" : "By hour";
  }
}
