// Behaviour that any page can ask for with a data attribute.

// <form data-confirm="Question?"> or <button data-confirm="Question?">
document.addEventListener("submit", (event) => {
  const question = event.submitter?.dataset.confirm ?? event.target.dataset.confirm;
  if (question && !window.confirm(question)) event.preventDefault();
});

// <button type="button" data-copy="id of an input">
document.addEventListener("click", async (event) => {
  const button = event.target.closest("[data-copy]");
  if (!button) return;
  const input = document.getElementById(button.dataset.copy);
  input.select();
  try {
    await navigator.clipboard.writeText(input.value);
  } catch {
    // A classroom server on plain HTTP has no clipboard API.
    if (!document.execCommand("copy")) return;
  }
  button.textContent = "Copied";
  setTimeout(() => (button.textContent = "Copy"), 2000);
});

// <input type="checkbox" data-check-all> ticks or clears the rest of its fieldset.
document.addEventListener("change", ({ target }) => {
  if (!target.matches("[data-check-all]")) return;
  for (const box of target.closest("fieldset").querySelectorAll("[type=checkbox]")) {
    box.checked = target.checked;
  }
});

// <time datetime="…" data-local> is shown in the reader's own time zone.
function showLocalTimes() {
  for (const time of document.querySelectorAll("time[data-local]")) {
    time.textContent = new Date(time.dateTime).toLocaleString("en-GB", {
      day: "numeric",
      month: "short",
      year: "numeric",
      hour: "2-digit",
      minute: "2-digit",
      timeZoneName: time.dataset.local === "zone" ? "short" : undefined,
    });
  }
}
showLocalTimes();
document.addEventListener("htmx:afterSwap", showLocalTimes);

// <input data-time-zone>: an empty one takes the browser's time zone.
for (const input of document.querySelectorAll("[data-time-zone]")) {
  input.value ||= Intl.DateTimeFormat().resolvedOptions().timeZone;
}
