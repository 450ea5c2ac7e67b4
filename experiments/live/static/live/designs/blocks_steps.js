// The block auction's form where the rules allow steps: a quantity and a price for each.

import { megawatts, readNumber, setText } from "../format.js";
import { BlockForm, priceProblem } from "./blocks_form.js";

const MOST_STEPS = 20;
const HALF_A_KW = 0.0005;

class Step {
  constructor(template, cap) {
    this.element = template.content.firstElementChild.cloneNode(true);
    [this.mw, this.price] = this.inputs = [...this.element.querySelectorAll("input")];
    this.remove = this.element.querySelector("button");
    this.error = this.element.querySelector(".field-error");
    this.cap = cap;
    for (const input of this.inputs) input.addEventListener("focus", () => input.select());
  }

  get value() {
    return this.inputs.map((input) => readNumber(input.value));
  }

  /** The field that will not do and why, if there is one. */
  get problem() {
    if (!(this.value[0] >= 2 * HALF_A_KW)) return [this.mw, "Enter the MW as a number above 0, or remove this step."];
    const wrong = priceProblem(this.price.value, this.cap, "remove this step");
    return wrong ? [this.price, wrong] : null;
  }

  setNumber(number) {
    this.error.id = `step-error-${number}`;
    this.mw.setAttribute("aria-label", `MW of step ${number}`);
    this.price.setAttribute("aria-label", `Price of step ${number}`);
    this.remove.setAttribute("aria-label", `Remove step ${number}`);
    for (const input of this.inputs) input.setAttribute("aria-describedby", this.error.id);
  }

  set(values) {
    this.inputs.forEach((input, at) => {
      if (readNumber(input.value) !== values[at]) input.value = values[at];
    });
    this.showProblem(null);
  }

  showProblem(problem) {
    const [field, text] = problem ?? [null, ""];
    setText(this.error, text);
    this.error.hidden = !text;
    for (const input of this.inputs) input.setAttribute("aria-invalid", input === field);
  }
}

/** A block form with a second way to offer. */
export class StepForm extends BlockForm {
  #part;
  #cap;
  #capacity;
  #changed;
  #steps = [];
  #locked = false;

  constructor(root, rules, changed) {
    super(root, rules, changed);
    this.#part = (id) => root.querySelector(`#${id}`);
    this.#cap = rules.price_cap;
    this.#capacity = rules.blocks.reduce((total, block) => total + block.mw, 0);
    this.#changed = changed;
    for (const id of ["ways", "steps-rule"]) this.#part(id).hidden = false;
    this.#part("ways").addEventListener("click", (event) => this.#locked && event.preventDefault());
    this.#part("ways").addEventListener("change", () => {
      if (!this.#steps.length) this.#setSteps(super.steps.map(({ mw, price }) => [mw, price]));
      this.#refresh();
    });
    this.#part("add-step").addEventListener("click", () => {
      if (this.#locked || this.#steps.length >= MOST_STEPS) return;
      const room = Math.round((this.#capacity - this.#total) * 1000) / 1000;
      const step = this.#add();
      step.mw.value = room > 0 ? room : "";
      step.mw.focus();
      this.#refresh();
    });
  }

  get #inSteps() {
    return this.#part("by-steps").checked;
  }

  get #total() {
    return this.#steps.reduce((total, step) => total + (step.value[0] || 0), 0);
  }

  get steps() {
    if (!this.#inSteps) return super.steps;
    const sound = this.#steps.filter((step) => !step.problem);
    return sound.map(({ value: [mw, price] }) => ({ mw, price }));
  }

  set(offer) {
    const inSteps = Array.isArray(offer[0]);
    super.set(offer);
    if (inSteps) this.#setSteps(offer);
    this.#part(inSteps ? "by-steps" : "by-blocks").checked = true;
    this.#refresh();
  }

  setLocked(locked) {
    super.setLocked(locked);
    this.#locked = locked;
    for (const step of this.#steps) this.#lock(step);
  }

  read() {
    if (!this.#inSteps) return super.read();
    const problems = this.#steps.map((step) => step.problem);
    if (!problems.some(Boolean) && this.#total > this.#capacity + HALF_A_KW) {
      const text = `The steps add up to ${megawatts(this.#total)}, and you have ${megawatts(this.#capacity)}.`;
      problems[problems.length - 1] = [this.#steps.at(-1).mw, text];
    }
    return this.#show(problems) ? undefined : this.#steps.map((step) => step.value);
  }

  showErrors(problems) {
    if (!this.#inSteps) return super.showErrors(problems);
    return this.#show(this.#steps.map((step, at) => (problems[at] ? [step.mw, problems[at]] : null)));
  }

  #show(problems) {
    this.#steps.forEach((step, at) => step.showProblem(problems[at]));
    problems.find(Boolean)?.[0].focus();
    return problems.some(Boolean);
  }

  /** Rows are kept where they can be, and the focus with them. */
  #setSteps(offer) {
    for (const step of this.#steps.splice(offer.length)) step.element.remove();
    offer.forEach((values, at) => (this.#steps[at] ?? this.#add()).set(values));
  }

  #add() {
    const step = new Step(this.#part("step"), this.#cap);
    step.element.addEventListener("input", () => {
      for (const each of this.#steps) if (!each.error.hidden) each.showProblem(each.problem);
      this.#changed();
    });
    step.remove.addEventListener("click", () => {
      if (this.#locked) return;
      this.#steps.splice(this.#steps.indexOf(step), 1);
      step.element.remove();
      this.#refresh();
      this.#part("add-step").focus();
    });
    this.#lock(step);
    this.#steps.push(step);
    this.#part("steps").append(step.element);
    return step;
  }

  #lock(step) {
    for (const input of step.inputs) input.readOnly = this.#locked;
    step.remove.setAttribute("aria-disabled", this.#locked);
  }

  #refresh() {
    this.#part("block-fields").hidden = this.#inSteps;
    this.#part("step-fields").hidden = !this.#inSteps;
    this.#part("add-step").disabled = this.#steps.length >= MOST_STEPS;
    this.#steps.forEach((step, at) => step.setNumber(at + 1));
    this.#changed();
  }
}
