// The bidding page, for any market design. The design's own module draws the form and the charts.
//
// A design exports a class that takes (root, game) and has: show(state, history),
// setOffer(offer), setLocked(boolean), readOffer() (undefined once it has shown what is wrong),
// showErrors(fields), describe(result), describeOpen(state), rulesInBrief and close().

import { Connection } from "./connection.js";
import { Countdown } from "./countdown.js";
import { money, setText, show } from "./format.js";

const RETRY_MS = 2000;

const root = document.getElementById("seat");
const { default: Design } = await import(`./designs/${root.dataset.design}.js`);
const element = (id) => document.getElementById(id);
const speak = (text) => setText(element("spoken"), text);
const countdown = new Countdown(element("countdown"), element("time-bar"), speak);

let state = { stage: "connecting" };
let link = "connecting";
let game = null;
let design = null;
let history = [];
/** The offer that has been sent and not yet acknowledged. */
let unanswered = null;
let complaint = "";

const period = () => state.cleared + 1;
const mayOffer = () => state.stage === "open" && !state.stand_in && !state.offer && !unanswered;

const connection = new Connection(root.dataset.socket, {
  frame(message) {
    ({ snapshot, update, stored, refused })[message.type]?.(message);
    render();
  },
  online(isOnline) {
    link = isOnline ? "online" : "offline";
    if (isOnline) resend();
    render();
  },
  gone() {
    link = "gone";
    render();
  },
});

function snapshot(message) {
  if (message.game && message.game.design !== root.dataset.design) return location.reload();
  const isNewGame = message.game && message.game.id !== game?.id;
  const before = isNewGame ? {} : state;
  history = message.results ?? [];
  if (isNewGame) beginGame(message);
  accept(message, before);
}

function beginGame(message) {
  game = message.game;
  unanswered = null;
  design?.close();
  design = new Design(root, game);
  design.setOffer(history.at(-1)?.offer ?? game.default_offer);
  const round = `Round ${game.round} of ${game.rounds}${game.practice ? " (practice)" : ""}`;
  show(root, {
    round,
    role: game.role,
    periods: game.periods,
    earned_last_round: money(game.earned_last_round ?? 0),
    rules_in_brief: design.rulesInBrief,
  });
  if (game.earned_last_round !== null && !message.cleared) element("new-round").showModal();
}

function update(message) {
  history.push(...(message.results ?? []));
  accept(message, state);
}

function accept(message, before) {
  state = message;
  if (!game) return;
  const last = history.at(-1);
  if (state.cleared !== before.cleared) {
    complaint = "";
    // What was being typed when time ran out is kept.
    if (last && !last.timed_out) design.setOffer(last.offer);
  }
  if (unanswered && (unanswered.period !== period() || state.offer)) unanswered = null;
  if (state.offer) design.setOffer(state.offer);
  design.show(state, history);
  const allowed = game.period_seconds * (state.cleared ? 1 : 2);
  countdown.set(state.stand_in ? null : state.seconds_left, allowed, state);
  if (state.cleared !== before.cleared || state.stage !== before.stage) {
    const news = last && state.cleared !== before.cleared ? design.describe(last) : "";
    const open = state.stage === "open" ? `Period ${period()}. ${design.describeOpen(state)}` : "";
    speak(state.stage === "finished" ? `${news} The game is over.` : `${news} ${open}`);
  }
  if (state.stage === "open" && before.stage === undefined) queueMicrotask(focusForm);
}

function focusForm() {
  if (!element("new-round").open) element("send").focus({ preventScroll: true });
}

function stored(message) {
  if (message.game !== game?.id || message.period !== period()) return;
  unanswered = null;
  complaint = "";
  state.offer = message.offer;
  design.setOffer(message.offer);
}

function refused(message) {
  if (message.game !== unanswered?.game || message.period !== unanswered.period) return;
  complaint = message.message;
  if (message.reason === "unsaved") return;
  unanswered = null;
  design.showErrors(message.fields);
}

function submit(event) {
  event.preventDefault();
  if (!mayOffer() || state.paused) return;
  const offer = design.readOffer();
  complaint = offer === undefined ? "Not sent. Correct what is marked above." : "";
  if (offer !== undefined) {
    unanswered = { type: "offer", game: game.id, period: period(), offer };
    resend();
  }
  render();
}

let retry = 0;
/** Sending an offer twice does no harm, so it is sent until it is answered. */
function resend() {
  clearTimeout(retry);
  if (!unanswered) return;
  if (link === "online") connection.send(unanswered);
  retry = setTimeout(resend, RETRY_MS);
}

function offerStatus() {
  if (complaint) return complaint;
  if (unanswered) return link === "online" ? "Sending…" : "Not sent yet. Waiting for a connection…";
  if (state.stage === "waiting") return "Waiting for the other markets.";
  if (state.stand_in) return "An agent is playing your seat.";
  if (state.offer) return "✓ Offer received. Waiting for the others.";
  if (state.paused) return "The session is paused.";
  return matchMedia("(pointer: fine)").matches ? "Or press Enter." : "";
}

function render() {
  const { stage } = state;
  const playing = stage === "open" || stage === "waiting";
  const shown = {
    offline: link === "offline",
    gone: link === "gone",
    paused: state.paused,
    announcement: state.announcement,
    unseated: stage === "lobby" || stage === "unseated",
    lobby: stage === "lobby",
    late: stage === "unseated",
    between: stage === "between",
    finished: stage === "finished",
    seated: game,
    playing,
    round: game?.rounds > 1,
    role: game?.role,
    stand_in: playing && state.stand_in,
    can_hand_over: playing && !state.stand_in,
  };
  for (const part of root.querySelectorAll("[data-when]")) part.hidden = !shown[part.dataset.when];
  element("connection").dataset.link = link;
  setText(element("connection"), link === "online" ? "Connected" : "Offline");
  show(root, { announcement: state.announcement ?? "" });
  if (game) renderGame();
}

function renderGame() {
  const mean = history.length ? state.earnings / (state.cleared - game.first_period + 1) : 0;
  show(root, {
    period: state.stage === "open" ? period() : state.cleared,
    total: money(state.earnings),
    stand_in: state.stand_in === "uploaded" ? "An uploaded agent" : `The ${state.stand_in} agent`,
    closing: `You earned ${money(state.earnings)} in it, or ${money(mean)} a period.`,
  });
  design.setLocked(!mayOffer());
  // Not `disabled`, which would take the focus away in every period.
  element("send").setAttribute("aria-disabled", !mayOffer() || state.paused);
  element("offer-status").className = complaint ? "field-error" : state.offer ? "received" : "muted";
  setText(element("offer-status"), offerStatus());
  countdown.urgent = mayOffer();
}

element("offer").addEventListener("submit", submit);
element("new-round").addEventListener("close", focusForm);
document.addEventListener("keydown", (event) => {
  if (event.key !== "Enter") return;
  // A key that is held down must not race through the periods.
  if (event.repeat) event.preventDefault();
  else if (event.target.matches("body, input[type=checkbox]")) submit(event);
});
