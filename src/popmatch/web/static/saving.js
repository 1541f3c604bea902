// Losing nothing: the browser's copy, the project file, and asking before work is discarded.

import { download } from "./bytes.js";
import { $, onPress, replyTo, stamp } from "./dom.js";
import { allocate, ask, isUnfinished } from "./outcome.js";
import { cancel, onEvent, read, run } from "./runner.js";
import { showError, showProblem } from "./status.js";
import * as store from "./store.js";
import { newProject, setWork, watch, work } from "./work.js";

let saved = null; // the project as its file has it
let isPending = false;

const isOpen = () => work.project.files.length > 0;

function keep() {
  if (isPending) return;
  isPending = true;
  queueMicrotask(async () => {
    isPending = false;
    try {
      if (isOpen()) await store.keep(work);
      $("not-kept").hidden = true;
    } catch {
      $("not-kept").hidden = false;
    }
  });
}

function save() {
  const { header, suffix } = $("picker").dataset;
  saved = work.project;
  download(`allocation${suffix}`, JSON.stringify({ ...JSON.parse(header), ...saved }, null, 1));
}

/** Say whether the open work may go, having asked the user unless its file is up to date. */
async function mayDiscard() {
  if (!isOpen() || saved === work.project) return true;
  const reply = await replyTo($("discard"));
  if (reply === "save") save();
  return reply !== "";
}

function reset() {
  cancel();
  showProblem("");
  setWork({ project: newProject(), outcome: null });
}

export async function startAgain() {
  if (!(await mayDiscard())) return;
  reset();
  await store.forget().catch(() => {});
  await listKept();
  $("picker").focus();
}

/** Have the server check a project file. The open work stays until it has passed. */
export async function openProject(file) {
  const { mostProject, tooLarge } = $("picker").dataset;
  if (file.size > mostProject) throw new Error(tooLarge);
  await run({ ...newProject(), task: "open", name: file.name, text: await file.text() });
}

onEvent("project", async ({ project }) => {
  if (!(await mayDiscard())) return;
  reset();
  setWork({ project: (saved = project), outcome: null });
  if (project.published) allocate();
  else read();
});

/** Carry on with kept work: by default, what this tab held before a reload. */
export async function resume(key) {
  const kept = await store.takeOver(key).catch(() => null);
  if (!kept) return listKept();
  const { project, outcome } = kept;
  const mustRepeat = outcome && !outcome.stale && isUnfinished(outcome);
  setWork({ project, outcome: mustRepeat ? null : outcome });
  if (mustRepeat) ask(outcome.request);
  else read();
}

async function listKept() {
  const records = await store.kept().catch(() => []);
  $("kept").hidden = !records.length;
  $("kept-list").replaceChildren(...records.map(keptRow));
}

function keptRow({ key, time, work: { project } }) {
  const row = stamp("kept-row");
  const [label, date, carryOn, remove] = row.children;
  label.textContent = project.files.map(({ name }) => name).join(", ");
  const when = new Date(time).toLocaleString([], { dateStyle: "medium", timeStyle: "short" });
  date.textContent = project.published ? `${when}, published` : when;
  carryOn.dataset.key = remove.dataset.key = key;
  carryOn.ariaLabel = `Carry on with ${label.textContent}`;
  remove.ariaLabel = `Delete ${label.textContent}`;
  return row;
}

function confirmClearing(question) {
  $("clear-title").textContent = question;
  return replyTo($("clear"));
}

watch("project", keep);
watch("outcome", keep);

onPress("save", save);
onPress("start-again", startAgain);
onPress("resume", ({ key }) => resume(key));

onPress("forget", async ({ key }) => {
  if (!(await confirmClearing("Delete this work from the browser?"))) return;
  await store.forget(key).then(listKept, showError);
});

onPress("forget-all", async () => {
  if (!(await confirmClearing("Delete all of popmatch’s work from this browser?"))) return;
  reset();
  await store.forgetAll().then(listKept, showError);
});

addEventListener("beforeunload", (event) => {
  if (!$("not-kept").hidden && saved !== work.project) event.preventDefault();
});
