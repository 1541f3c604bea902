// Everything that the page shows. Markup comes only from the server's templates, which escape
// every name; any other text is set as text.

export const $ = (id) => document.getElementById(id);

const ROLES = { prefs: "choices", items: "seats and prices", groups: "limits", pins: "pins" };

function element(tag, properties, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

export function showFiles(names, roles = {}) {
  document.body.classList.toggle("open", names.length > 0);
  const rows = names.map((name) => {
    const role = Object.keys(roles).find((role) => roles[role] === name);
    const remove = element("button", { type: "button" }, "×");
    remove.setAttribute("aria-label", `Remove ${name}`);
    remove.dataset.remove = name;
    const about = element("small", {}, ROLES[role] ?? "");
    return element("li", {}, element("span", {}, name), about, remove);
  });
  $("files").replaceChildren(...rows);
}

export function showTask(task) {
  for (const button of $("tasks").children) {
    button.setAttribute("aria-pressed", button.dataset.task === task);
    if (button.dataset.task === task) $("about").textContent = button.title;
  }
}

export function showEdits(edits) {
  for (const input of $("editor").querySelectorAll("[data-key]")) {
    const typed = edits.get(input.dataset.key) ?? input.defaultValue;
    if (input.value !== typed) input.value = typed;
    input.classList.toggle("changed", typed !== input.defaultValue);
  }
  $("undo").hidden = !$("editor").querySelector(".changed");
}

/** Say what is going on. `stop` labels the button that ends it; without one, nothing is running. */
export function showStatus(text, stop = "") {
  if ($("status").textContent !== text) $("status").textContent = text;
  $("progress").textContent = "";
  $("meter").removeAttribute("value");
  $("meter").hidden = $("stop").hidden = !stop;
  $("stop").textContent = stop;
}

export function showProgress(text, share) {
  $("progress").textContent = text;
  $("meter").value = share;
}

export function showError(message) {
  $("problem").replaceChildren(element("p", { className: "problem" }, message));
  reveal($("problem"));
}

export function showProblem(html) {
  $("problem").innerHTML = html;
  reveal($("problem").querySelector("button") ?? $("problem"));
}

export function showResult(html) {
  $("result").innerHTML = html;
  $("result").classList.remove("stale");
  $("downloads").hidden = false;
  reveal($("result").querySelector(".headline"));
}

/** Mark the result as no longer that of the form, and withdraw its downloads. */
export function outdate() {
  $("result").classList.add("stale");
  $("downloads").hidden = true;
  for (const link of $("downloads").children) {
    URL.revokeObjectURL(link.href);
    link.removeAttribute("href");
  }
}

export function offerDownload(name, blob) {
  const link = Array.from($("downloads").children).find((link) => link.download === name);
  link.href = URL.createObjectURL(blob);
}

export function clear(...ids) {
  for (const id of ids) $(id).replaceChildren();
}

/** Bring news into view and move the focus to it, unless the user is busy in a field. */
function reveal(news) {
  const typing = document.activeElement.matches("input:not([type=file]), textarea, select");
  if (!typing) news.focus({ preventScroll: true });
  const { top } = news.getBoundingClientRect();
  if (top < 0 || top > innerHeight - 100) (document.body.matches(".open") ? $("tasks") : news).scrollIntoView();
}
