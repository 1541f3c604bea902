// The bar that says what is going on, and the place for problems and questions.

import { $, redraw, reveal } from "./dom.js";

const GONE = "popmatch does not answer. Run `popmatch serve` again; your work is kept.";

/** Say what is going on. `stop` labels the button that ends it; without one, nothing is running. */
export function showStatus(text, stop = "") {
  if ($("status").textContent !== text) $("status").textContent = text;
  $("progress").textContent = "";
  $("spinner").hidden = !stop;
  if (!stop && document.activeElement === $("stop")) $("allocate").focus();
  $("stop").hidden = !stop;
  $("stop").textContent = stop;
}

export function showProgress(text) {
  $("progress").textContent = text;
}

export function showProblem(html) {
  if (!html) document.activeElement.closest("#problem *")?.blur();
  redraw($("problem"), html);
  $("see-problem").hidden = !html;
  if (!html) return;
  const typing = document.activeElement.matches("td input, textarea");
  if (!typing) reveal($("problem").querySelector("button") ?? $("problem"), $("problem"));
}

export function showError(error) {
  const note = Object.assign(document.createElement("p"), { className: "problem" });
  note.textContent = error instanceof TypeError ? GONE : error.message;
  showProblem(note.outerHTML);
}
