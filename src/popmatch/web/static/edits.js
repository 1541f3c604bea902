// Changing the market row by row: the cells of the tables, their buttons, and the rules' forms.

import { $, all, onPress, onSubmit } from "./dom.js";
import { knownName, market, newName } from "./market.js";
import { cancel, onEvent, read } from "./runner.js";
import { changeProject, sameField, sameRow, withEdits, work } from "./work.js";

export const editsOf = (kind, name, fields) =>
  Object.entries(fields).map(([field, value]) => ({ kind, name, field, value }));

function apply(edits) {
  changeProject({ edits });
  read();
}

const without = (isUndone) => work.project.edits.filter((edit) => !isUndone(edit));

/** Return the edits with a row removed. One that was added on the page just goes, unless a file now has it too. */
export function withRemoved(kind, name) {
  const [removal] = editsOf(kind, name, { row: "removed" });
  const wasAdded = work.project.edits.some((edit) => sameField(edit, removal) && edit.value === "added");
  const isTyped = wasAdded && !market[kind].get(name)?.in_files;
  return isTyped ? without((edit) => sameRow(edit, removal)) : withEdits([removal]);
}

// A cell is drawn with the value that the files give it, and the edit is laid over that.

const cellValue = (cell) => (cell.type === "checkbox" ? (cell.checked ? "yes" : "") : cell.value.trim());
const readValue = (cell) => (cell.type === "checkbox" ? (cell.defaultChecked ? "yes" : "") : cell.defaultValue);

function showCells() {
  const typed = new Map(work.project.edits.map((e) => [JSON.stringify([e.kind, e.name, e.field]), e.value]));
  for (const cell of all("[data-key]", $("market"))) {
    const value = typed.get(JSON.stringify(JSON.parse(cell.dataset.key))) ?? readValue(cell);
    if (cell.type === "checkbox") cell.checked = value !== "";
    else if (cellValue(cell) !== value) cell.value = value;
    cell.classList.toggle("changed", value !== readValue(cell));
  }
}

onEvent("reading", showCells);

$("market").addEventListener("input", ({ target: cell }) => {
  if (!cell.dataset.key) return;
  const [kind, name, field] = JSON.parse(cell.dataset.key);
  const edit = { kind, name, field, value: cellValue(cell) };
  const isChanged = edit.value !== readValue(cell);
  cancel();
  changeProject({ edits: isChanged ? withEdits([edit]) : without((old) => sameField(old, edit)) });
  cell.classList.toggle("changed", isChanged);
});

$("market").addEventListener("change", ({ target }) => target.dataset.key && read());

// Enter goes down a column, as in a spreadsheet.
$("market").addEventListener("keydown", ({ key, target }) => {
  if (key !== "Enter" || !target.dataset.key) return;
  const column = all(`tr:not([hidden]) td:nth-child(${target.closest("td").cellIndex + 1}) input`, target.closest("table"));
  const below = column[column.indexOf(target) + 1];
  below?.focus();
  below?.select();
});

onPress("edit", ({ edits }) => apply(withEdits(JSON.parse(edits))));
onPress("remove", ({ kind, name }) => apply(withRemoved(kind, name)));
onPress("undo-all", () => apply([]));

onPress("undo", ({ kind, name, field, value }) => {
  const matches = field === "row" && value === "added" ? sameRow : sameField;
  apply(without((edit) => matches(edit, { kind, name, field })));
});

/** Let a form add edits. `toEdits(fields)` returns nothing where it has refused a name. */
function editWith(id, toEdits) {
  onSubmit(id, (fields, form) => {
    const edits = toEdits(fields);
    if (!edits) return;
    form.reset();
    form.elements[0].focus();
    apply(withEdits(edits));
  });
}

editWith("add-item", ({ title, seats }) => {
  const name = newName("item", title);
  return name && editsOf("item", name, { row: "added", seats: seats.value });
});

editWith("add-group", ({ title, limit }) => {
  const name = newName("group", title);
  return name && editsOf("group", name, { row: "added", limit: limit.value });
});

editWith("add-minimum", ({ what, least, otherwise }) => {
  const isLarge = ([, row]) => Number(row.seats) >= Number(least.value);
  const names = what.value ? [knownName("item", what)] : [...market.item].filter(isLarge).map(([name]) => name);
  if (names.includes(undefined)) return;
  return names.flatMap((name) => editsOf("item", name, { minimum: least.value, optional: otherwise.value }));
});

editWith("add-priority", ({ who, times }) => {
  const name = knownName("person", who);
  return name && editsOf("person", name, { priority: times.value });
});

editWith("add-ban", ({ who, what }) => {
  const name = knownName("person", who);
  const item = name && knownName("item", what);
  if (!item) return;
  const edited = work.project.edits.find((edit) => sameField(edit, { kind: "person", name, field: "bans" }));
  const bans = new Set([...(edited?.value ?? market.person.get(name).bans), item]);
  return editsOf("person", name, { bans: [...bans] });
});

editWith("add-fixed", ({ who, what }) => {
  const name = knownName("person", who);
  const fixed = name && knownName("item", what);
  return fixed && editsOf("person", name, { fixed });
});
