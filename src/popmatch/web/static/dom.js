// Small helpers for the document. Markup comes only from the server's templates, which escape
// every name; any other text is set as text.

export const $ = (id) => document.getElementById(id);
export const all = (selector, within = document) => [...within.querySelectorAll(selector)];

/** Return a copy of the one element in a `<template>`. */
export const stamp = (id) => $(id).content.firstElementChild.cloneNode(true);

/** Call `handler(dataset, button)` when a button with this `data-action` is pressed. */
export function onPress(action, handler) {
  document.addEventListener("click", ({ target }) => {
    const button = target.closest(`[data-action="${action}"]`);
    if (button) handler(button.dataset, button);
  });
}

/** Call `handler(fields, form)` when the form of this id is sent, whenever it was drawn. */
export function onSubmit(id, handler) {
  document.addEventListener("submit", (event) => {
    if (event.target.getAttribute("id") !== id) return;
    event.preventDefault();
    handler(event.target.elements, event.target);
  });
}

const drawn = new WeakMap();

/** Put new markup in a box, and leave the user where they were: focus, search and scrolling. */
export function redraw(box, html) {
  if (drawn.get(box) === html) return;
  drawn.set(box, html);
  const focused = box.contains(document.activeElement) && document.activeElement;
  const searches = all("[type=search]", box).map((input) => [input.ariaLabel, input.value]);
  const scrolls = all(".scroll", box).map((area) => [area.scrollLeft, area.scrollTop]);
  const opened = all("details[open][id]", box).map((details) => details.id);
  box.innerHTML = html;
  for (const id of opened) $(id)?.setAttribute("open", "");
  for (const input of all("[type=search]", box)) {
    input.value = new Map(searches).get(input.ariaLabel) ?? "";
    if (input.value) input.dispatchEvent(new Event("input", { bubbles: true }));
  }
  all(".scroll", box).forEach((area, i) => area.scrollTo(...(scrolls[i] ?? [0, 0])));
  if (focused) (twin(focused, box) ?? box.closest("[tabindex]"))?.focus({ preventScroll: true });
}

/** Find the control that has taken the place of this one. */
function twin(control, box) {
  const identity = (element) => element.id || element.dataset.twin || element.ariaLabel;
  const controls = identity(control) ? all(control.tagName, box) : [];
  return controls.find((other) => identity(other) === identity(control));
}

/** Move the focus to news, and bring the part of the page that holds it into view. */
export function reveal(news, part = news) {
  news.focus({ preventScroll: true });
  const { top } = part.getBoundingClientRect();
  if (top < $("bar").offsetHeight || top > innerHeight / 2) part.scrollIntoView();
}

/** Show a dialog, and return the value of the button that closed it: empty if it was dismissed. */
export function replyTo(dialog) {
  dialog.returnValue = "";
  dialog.showModal();
  return new Promise((resolve) => {
    dialog.addEventListener("close", () => resolve(dialog.returnValue), { once: true });
  });
}

onPress("dismiss", (_, button) => button.closest("dialog").close());
