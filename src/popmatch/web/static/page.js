// The state of one tab, and what each action does to it. The server keeps none.

import { Job, decode, encode } from "./job.js";
import * as screen from "./screen.js";

const { $ } = screen;
const GONE = "popmatch does not answer. Run `popmatch serve` again; your files and changes are kept.";

let files = new Map(); // name → { size, data }
const edits = new Map(); // the key of a field → what was typed there
let task = "solve";
let job = null; // the one under way
let stage = null; // of that job: "working", "searching", "stopping" or "answered"
let editorHtml = "";

const fieldsOf = (id) => Object.fromEntries(Array.from($(id).elements, (x) => [x.name, x.value]));
const complain = (error) => screen.showError(error instanceof TypeError ? GONE : error.message);

const handlers = {
  status: ({ text }) => stage === "working" && screen.showStatus(text, "Cancel"),
  reading({ html, editor, roles }) {
    screen.showFiles([...files.keys()], roles);
    $("reading").innerHTML = html;
    if (editor !== editorHtml) $("editor").innerHTML = editorHtml = editor; // else keep the focus
    screen.showEdits(edits);
  },
  progress({ text, seconds }) {
    if (stage === "stopping") return;
    if (stage === "working") screen.showStatus("Searching…", "Stop");
    stage = "searching";
    screen.showProgress(text, seconds / (Number(fieldsOf("settings").time_limit) || 60));
  },
  result({ html }) {
    screen.showStatus(stage === "stopping" ? "Stopped. This is the best found so far." : "");
    stage = "answered";
    screen.showResult(html);
  },
  problem({ html }) {
    screen.showStatus("");
    screen.showProblem(html);
  },
  download: ({ name, data }) => screen.offerDownload(name, decode(data)),
};

async function run(chosen = task) {
  cancel("");
  const mine = (job = new Job());
  [task, stage] = [chosen, "working"];
  screen.clear("problem");
  screen.showTask(task);
  screen.showStatus("Reading…", "Cancel");
  const form = {
    task,
    files: Array.from(files, ([name, { data }]) => ({ name, data })),
    options: fieldsOf("options"),
    settings: fieldsOf("settings"),
    edits: Object.fromEntries(edits),
  };
  try {
    for await (const event of mine.events(form)) handlers[event.event](event);
  } catch (error) {
    if (job !== mine) return; // it was cancelled
    screen.showStatus("");
    complain(error);
  }
  if (job === mine) job = null;
}

function cancel(status) {
  job?.cancel();
  job = null;
  screen.outdate();
  screen.showStatus(status);
}

function stop() {
  if (stage !== "searching") return cancel("Cancelled.");
  stage = "stopping";
  job.stop();
  screen.showStatus("Stopping, and finishing the best so far…", "Cancel");
}

/** Take another set of files. What was typed stays, as long as any file does. */
function setFiles(chosen) {
  files = chosen;
  screen.showFiles([...files.keys()]);
  screen.clear("reading", "result", "problem");
  if (files.size) return run("solve");
  cancel("");
  edits.clear();
  $("editor").innerHTML = editorHtml = "";
  $("market").reset();
  $("picker").focus();
}

/** Add files, each in place of any of the same name. */
async function addFiles(added) {
  const sizes = new Map([...files, ...added.map((file) => [file.name, file])]).values();
  const { most, tooLarge } = $("picker").dataset;
  if ([...sizes].reduce((sum, { size }) => sum + size, 0) > most) throw new Error(tooLarge);
  const read = async (file) => [file.name, { size: file.size, data: await encode(file) }];
  const entries = await Promise.all(added.map(read));
  if (entries.length) setFiles(new Map([...files, ...entries]));
}

async function openExample(example, names) {
  const get = async (name) => {
    const response = await fetch(`/examples/${example}/${name}`);
    if (!response.ok) throw new Error(`The example's ${name} is missing. Install popmatch again.`);
    return new File([await response.blob()], name);
  };
  await addFiles(await Promise.all(names.map(get)));
}

function answer(options) {
  for (const field of $("options").elements) field.value = options[field.name] ?? "";
  run();
}

function changed() {
  screen.showEdits(edits);
  cancel("Something has changed. Solve again to bring the result up to date.");
}

document.addEventListener("click", ({ target }) => {
  const data = target.closest("button")?.dataset ?? {};
  if (data.task) run(data.task);
  if (data.options) answer(JSON.parse(data.options));
  if (data.example) openExample(data.example, data.files.split(" ")).catch(complain);
  if (data.remove) setFiles(new Map([...files].filter(([name]) => name !== data.remove)));
});

$("market").addEventListener("input", ({ target }) => {
  if (["file", "search"].includes(target.type)) return;
  const { key } = target.dataset;
  if (key && target.value === target.defaultValue) edits.delete(key);
  else if (key) edits.set(key, target.value);
  changed();
});

$("market").addEventListener("submit", (event) => {
  event.preventDefault();
  run();
});

$("undo").addEventListener("click", () => {
  edits.clear();
  run();
});

$("stop").addEventListener("click", stop);
$("restart").addEventListener("click", () => setFiles(new Map()));

$("picker").addEventListener("change", ({ target }) => {
  addFiles([...target.files]).catch(complain);
  target.value = ""; // so that the same file, once mended, can be chosen again
});

for (const kind of ["dragover", "dragleave", "drop"]) {
  document.addEventListener(kind, (event) => {
    if (!event.dataTransfer.types.includes("Files")) return;
    event.preventDefault();
    document.body.classList.toggle("dragging", kind === "dragover");
    if (kind === "drop") addFiles([...event.dataTransfer.files]).catch(complain);
  });
}

// The changes are held nowhere but in this tab.
addEventListener("beforeunload", (event) => edits.size && event.preventDefault());
