// The project's files: adding and removing them, and saying what each is and how to read it.

import { decodedSize, encode } from "./bytes.js";
import { $, all, onPress, onSubmit, stamp } from "./dom.js";
import { onEvent, read } from "./runner.js";
import { openProject, startAgain } from "./saving.js";
import { showError } from "./status.js";
import { changeProject, watch, work } from "./work.js";

let guessed = new Map(); // the role that the last reading gave to each file

function change(parts) {
  changeProject(parts);
  read();
}

/** Add files, each in place of any of the same name. A saved project is opened instead. */
async function addFiles(chosen, role) {
  const { most, tooLarge, suffix } = $("picker").dataset;
  const project = chosen.find(({ name }) => name.toLowerCase().endsWith(suffix));
  if (project && chosen.length > 1) throw new Error(`Open ${project.name} by itself, then add any files.`);
  if (project) return openProject(project);
  const others = () => work.project.files.filter((old) => !chosen.some(({ name }) => name === old.name));
  const sizes = [...others().map(({ data }) => decodedSize(data)), ...chosen.map(({ size }) => size)];
  if (sizes.reduce((sum, size) => sum + size, 0) > most) throw new Error(tooLarge);
  const entry = async (file) => ({ name: file.name, data: await encode(file), role: role ?? roleOf(file.name) });
  const added = await Promise.all(chosen.map(entry));
  if (added.length) change({ files: [...others(), ...added] });
}

/** Return a file under a name that the project does not have yet. */
function withFreeName(file) {
  const isTaken = (name) => work.project.files.some((old) => old.name === name);
  let { name } = file;
  for (let copy = 2; isTaken(name); copy++) name = file.name.replace(/(\.[^.]*)?$/, ` (${copy})$1`);
  return new File([file], name);
}

const roleOf = (name) => work.project.files.find((file) => file.name === name)?.role ?? "";

function withRoles(roles) {
  const stated = new Map(Object.entries(roles));
  return work.project.files.map((file) => ({ ...file, role: stated.get(file.name) ?? file.role }));
}

/** Apply an answer to a question, which a button or an option of a menu carries. */
function answer({ options, roles }) {
  change({ options: JSON.parse(options), files: withRoles(JSON.parse(roles ?? "{}")) });
}

function show() {
  const { files } = work.project;
  const names = files.map(({ name }) => name);
  const listed = all("li", $("files")).map((row) => row.dataset.name);
  if (JSON.stringify(names) !== JSON.stringify(listed)) $("files").replaceChildren(...names.map(fileRow));
  all("select", $("files")).forEach((menu, i) => (menu.value = files[i].role || (guessed.get(names[i]) ?? "")));
}

function fileRow(name) {
  const row = stamp("file-row");
  const [label, menu, remove] = row.children;
  row.dataset.name = label.textContent = name;
  menu.ariaLabel = `What ${name} holds`;
  remove.ariaLabel = `Remove ${name}`;
  return row;
}

watch("project", show);

onEvent("reading", ({ parts_played }) => {
  guessed = new Map(parts_played);
  show();
});

onPress("answer", answer);

onPress("remove-file", (_, button) => {
  const files = work.project.files.filter(({ name }) => name !== button.parentElement.dataset.name);
  if (!files.length) return startAgain();
  change({ files });
  $("picker").focus();
});

onPress("example", async ({ example, files }) => {
  const get = async (name) => {
    const response = await fetch(`/examples/${example}/${name}`);
    if (!response.ok) throw new Error(`The example's ${name} is missing. Install popmatch again.`);
    return new File([await response.blob()], name);
  };
  Promise.all(files.split(" ").map(get)).then(addFiles).catch(showError);
});

onSubmit("type-roster", ({ names }, form) => {
  const cells = names.value.split("\n").filter((name) => name.trim());
  const rows = ["Name", ...cells].map((name) => `"${name.trim().replaceAll('"', '""')}"\n`);
  addFiles([new File(rows, form.dataset.file)], "roster").catch(showError);
});

document.addEventListener("change", ({ target }) => {
  if (target.type === "file") {
    target.closest("dialog")?.close();
    const { role } = target.dataset;
    const chosen = [...target.files];
    // A second batch of late answers adds to the first, whatever it is called.
    addFiles(role === "late" ? chosen.map(withFreeName) : chosen, role).catch(showError);
    target.value = ""; // so that the same file, once mended, can be chosen again
  } else if (target.matches("#files select")) {
    change({ files: withRoles({ [target.parentElement.dataset.name]: target.value }) });
  } else if (target.matches("select.column-role") && target.selectedOptions[0].dataset.options) {
    answer(target.selectedOptions[0].dataset);
  }
});

for (const kind of ["dragover", "dragleave", "drop"]) {
  document.addEventListener(kind, (event) => {
    if (!event.dataTransfer.types.includes("Files")) return;
    event.preventDefault();
    document.body.classList.toggle("dragging", kind === "dragover");
    if (kind === "drop") addFiles([...event.dataTransfer.files]).catch(showError);
  });
}
