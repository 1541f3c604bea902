// The reading options and the settings of the tasks. Each field names its part of the project.

import { $, all } from "./dom.js";
import { cancel, read } from "./runner.js";
import { changeProject, watch, work } from "./work.js";

const typedIn = (field) => (field.type === "checkbox" ? (field.checked ? "yes" : "") : field.value);

watch("project", () => {
  for (const field of all("[data-in]")) {
    const value = work.project[field.dataset.in][field.name] ?? "";
    if (field.type === "checkbox") field.checked = value !== "";
    else if (field.value !== value) field.value = value;
  }
});

document.addEventListener("input", ({ target: field }) => {
  const part = field.dataset.in;
  if (!part) return;
  cancel();
  changeProject({ [part]: { ...work.project[part], [field.name]: typedIn(field) } });
});

$("market").addEventListener("change", ({ target }) => target.dataset.in === "options" && read());
