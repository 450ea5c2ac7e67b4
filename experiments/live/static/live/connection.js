// One seat's socket: it reconnects by itself, notices silence, and asks again after a gap.

const SILENCE_MS = 13000; // The server speaks at least every five seconds.
const CONNECT_MS = 15000;
const LONGEST_RETRY_MS = 3000;
const SEAT_GONE = 4403;

export class Connection {
  #url;
  #handlers;
  #socket = null;
  #number = 0;
  #attempts = 0;
  #timer = 0;

  /** `handlers` has `frame(message)`, `online(boolean)` and `gone()`. */
  constructor(path, handlers) {
    this.#url = new URL(path, location.href);
    this.#url.protocol = location.protocol === "https:" ? "wss:" : "ws:";
    this.#handlers = handlers;
    addEventListener("online", () => this.#open());
    addEventListener("offline", () => this.#lost());
    // A phone's clock stands still while it sleeps, so its countdown is wrong on waking.
    document.addEventListener("visibilitychange", () => document.hidden || this.#wake());
    this.#open();
  }

  send(message) {
    if (this.#socket?.readyState === WebSocket.OPEN) this.#socket.send(JSON.stringify(message));
  }

  resync() {
    this.send({ type: "sync" });
  }

  #wake() {
    if (!this.#socket) return this.#open();
    this.resync();
    this.#after(LONGEST_RETRY_MS, () => this.#lost());
  }

  #open() {
    this.#discard();
    this.#socket = new WebSocket(this.#url);
    this.#socket.onmessage = (event) => this.#receive(JSON.parse(event.data));
    this.#socket.onclose = (event) => (event.code === SEAT_GONE ? this.#gone() : this.#lost());
    this.#after(CONNECT_MS, () => this.#lost());
  }

  #receive(message) {
    this.#after(SILENCE_MS, () => this.#lost());
    if (message.type === "ping") return this.send({ type: "pong" });
    if (message.type === "update" && message.number !== this.#number + 1) return this.resync();
    this.#number = message.number ?? this.#number;
    this.#handlers.frame(message);
    if (message.type === "snapshot") {
      this.#attempts = 0;
      this.#handlers.online(true);
    }
  }

  #lost() {
    this.#discard();
    this.#handlers.online(false);
    // The jitter keeps a whole class from knocking at the same moment.
    const wait = Math.min(LONGEST_RETRY_MS, 250 * 2 ** this.#attempts++);
    this.#after(wait * (0.5 + Math.random() / 2), () => this.#open());
  }

  #gone() {
    this.#discard();
    clearTimeout(this.#timer);
    this.#handlers.gone();
  }

  #discard() {
    if (!this.#socket) return;
    this.#socket.onmessage = this.#socket.onclose = null;
    this.#socket.close();
    this.#socket = null;
  }

  #after(milliseconds, action) {
    clearTimeout(this.#timer);
    this.#timer = setTimeout(action, milliseconds);
  }
}
