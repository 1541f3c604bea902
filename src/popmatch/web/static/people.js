// The dialogs about one person: their choices, and their dropping out.

import { $, all, onPress, onSubmit, stamp } from "./dom.js";
import { editsOf, withRemoved } from "./edits.js";
import { isKnown, knownName, market, newName } from "./market.js";
import { allocate } from "./outcome.js";
import { read } from "./runner.js";
import { changeProject, withEdits, work } from "./work.js";

const FEWEST_ROWS = 3;
let purpose = null; // of the open dialog: "add", "change" or "late"

function addChoice(item = "", isTied = false) {
  const row = stamp("choice-row");
  const [menu, tie] = all("select, input", row);
  const number = $("choices").children.length + 1;
  menu.append(...[...market.item.keys()].map((name) => new Option(name, name)));
  menu.value = item;
  menu.ariaLabel = `Choice ${number}`;
  tie.checked = isTied;
  tie.ariaLabel = `Choice ${number} is as good as the one above`;
  $("choices").append(row);
  return menu;
}

function showChoices(tiers) {
  $("choices").replaceChildren();
  for (const tier of tiers) tier.forEach((item, i) => addChoice(item, i > 0));
  while ($("choices").children.length < FEWEST_ROWS) addChoice();
}

function typedChoices() {
  const tiers = [];
  for (const row of $("choices").children) {
    const [menu, tie] = all("select, input", row);
    if (!menu.value) continue;
    if (tie.checked && tiers.length) tiers.at(-1).push(menu.value);
    else tiers.push([menu.value]);
  }
  return tiers;
}

function finish(dialog, edits, next) {
  dialog.close();
  changeProject({ edits });
  next();
}

onPress("person", (data) => {
  purpose = data.purpose;
  const { who } = $("person-form").elements;
  who.value = data.name ?? "";
  who.readOnly = data.name !== undefined;
  who.setCustomValidity("");
  who.setAttribute("list", purpose === "add" ? "" : "person-names");
  for (const part of all("[data-for]", $("person"))) part.hidden = part.dataset.for !== purpose;
  showChoices(market.person.get(data.name)?.choices ?? []);
  $("person").showModal();
});

onPress("add-choice", () => addChoice().focus());

$("person-form").elements.who.addEventListener("change", ({ target }) => {
  const row = market.person.get(target.value);
  if (row && !typedChoices().length) showChoices(row.choices);
});

onSubmit("person-form", ({ who }) => {
  const isNew = purpose === "add" || (purpose === "late" && !isKnown("person", who.value));
  const name = isNew ? newName("person", who) : knownName("person", who);
  if (!name) return;
  const fields = { ...(isNew && { row: "added" }), choices: typedChoices() };
  finish($("person"), withEdits(editsOf("person", name, fields)), purpose === "late" ? allocate : read);
});

onPress("dropout", () => {
  $("dropout-form").reset();
  $("dropout").showModal();
});

onSubmit("dropout-form", ({ who }) => {
  const name = knownName("person", who);
  if (name) finish($("dropout"), withRemoved("person", name), work.project.published ? allocate : read);
});
