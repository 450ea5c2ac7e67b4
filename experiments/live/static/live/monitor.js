// Says so when the monitor's or the projector's figures have stopped coming.

const board = document.getElementById("board");
const notice = document.getElementById("offline");

document.addEventListener("htmx:configRequest", (event) => (event.detail.timeout = 10000));
for (const name of ["htmx:sendError", "htmx:timeout", "htmx:responseError"]) {
  document.addEventListener(name, () => (notice.hidden = false));
}
board.addEventListener("htmx:afterSwap", () => (notice.hidden = true));

// A button that is replaced between the press and the release would lose its click.
let pressed = false;
board.addEventListener("pointerdown", () => (pressed = true));
for (const name of ["pointerup", "pointercancel"]) addEventListener(name, () => (pressed = false));

board.addEventListener("htmx:beforeSwap", ({ detail }) => {
  if (pressed) detail.shouldSwap = false;
  // The instructor has been signed out, and this is the sign-in page.
  if (new URL(detail.xhr.responseURL).pathname !== location.pathname) {
    detail.shouldSwap = false;
    location.reload();
  }
});
