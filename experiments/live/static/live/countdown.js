// The time left in a period. The server owns the clock: this only counts down from what it said.

import { clock, setText } from "./format.js";

const WARNING_SECONDS = 10;

export class Countdown {
  /** Whether the player still owes an offer, and so should be warned. */
  urgent = false;
  #text;
  #bar;
  #speak;
  #left = null;
  #allowed = 1;
  #since = 0;
  #paused = false;
  #idle = "–";
  #warned = false;

  constructor(text, bar, speak) {
    this.#text = text;
    this.#bar = bar;
    this.#speak = speak;
    setInterval(() => this.#draw(), 200);
  }

  set(left, allowed, { stage, paused, stand_in }) {
    this.#left = left;
    this.#allowed = Math.max(allowed, left);
    this.#since = performance.now();
    this.#paused = paused;
    this.#idle = stage === "open" && !stand_in ? "No limit" : "–";
    this.#warned = left <= WARNING_SECONDS;
    this.#draw();
  }

  #draw() {
    const passed = this.#paused ? 0 : (performance.now() - this.#since) / 1000;
    const left = this.#left === null ? null : Math.max(0, this.#left - passed);
    const short = left !== null && left <= WARNING_SECONDS && this.urgent;
    setText(this.#text, left === null ? this.#idle : clock(left));
    this.#bar.style.width = `${left === null ? 0 : (100 * left) / this.#allowed}%`;
    for (const part of [this.#text, this.#bar]) part.classList.toggle("short", short);
    if (short && !this.#warned) {
      this.#warned = true;
      this.#speak(`${WARNING_SECONDS} seconds left.`);
    }
  }
}
