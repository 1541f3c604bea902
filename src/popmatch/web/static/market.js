// The market as the last reading gave it, edits included: its tables, and its names for the forms.

import { $, all, redraw } from "./dom.js";
import { onEvent } from "./runner.js";
import { watch, work } from "./work.js";

/** For each kind of row, a map from names to rows. */
export const market = { item: new Map(), group: new Map(), person: new Map() };

const fold = (name) => name.trim().replace(/\s+/g, " ").toLowerCase();

function find(kind, typed) {
  if (market[kind].has(typed)) return typed;
  const alike = [...market[kind].keys()].filter((name) => fold(name) === fold(typed));
  return alike.length === 1 ? alike[0] : undefined;
}

export const isKnown = (kind, typed) => find(kind, typed) !== undefined;

function refuse(input, message) {
  input.setCustomValidity(message);
  input.reportValidity();
  input.form.addEventListener("input", () => input.setCustomValidity(""), { once: true });
}

/** Return the name that was typed, as the market spells it. If there is none, tell the user. */
export function knownName(kind, input) {
  const name = find(kind, input.value);
  if (name === undefined) refuse(input, `There is no ${kind} of that name. Pick one from the list.`);
  return name;
}

/** Return the name that was typed, unless it is blank or taken. Then tell the user. */
export function newName(kind, input) {
  const name = input.value.trim();
  if (!name) return refuse(input, "Give a name.");
  if (isKnown(kind, name)) return refuse(input, "That name is already there.");
  return name;
}

/** The dialogs about one person look a name up, so they wait for the reading. */
function allowNaming(isRead) {
  for (const button of all("[data-action=person], [data-action=dropout]")) button.disabled = !isRead;
}

allowNaming(false);

/** Empty the tables. All that is known of files that cannot be read is what they look like. */
function showUnread(previews = "") {
  allowNaming(false);
  for (const part of all("[data-part]")) redraw(part, part.id === "reading" ? previews : "");
}

onEvent("reading", ({ html, editor, parts, rows }) => {
  for (const [id, markup] of Object.entries({ reading: html, editor, ...parts })) redraw($(id), markup);
  for (const [kind, entries] of Object.entries(rows)) {
    market[kind] = new Map(entries);
    $(`${kind}-names`).replaceChildren(...entries.map(([name]) => new Option("", name)));
  }
  allowNaming(true);
  // The button or the question that led here has gone, and the focus with it.
  if (document.activeElement === document.body) $("ready").firstElementChild.focus({ preventScroll: true });
});

onEvent("problem", ({ previews }) => previews !== undefined && showUnread(previews));

watch("project", () => {
  const isOpen = work.project.files.length > 0;
  document.body.classList.toggle("open", isOpen);
  if (!isOpen) showUnread();
});
