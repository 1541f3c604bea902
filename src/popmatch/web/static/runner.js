// One job at a time: sending the project, and passing each event to whoever shows it.

import { $, onPress } from "./dom.js";
import { Job } from "./job.js";
import { showError, showProblem, showProgress, showStatus } from "./status.js";
import { work } from "./work.js";

const handlers = {};
let job = null; // the one under way
let stage = null; // of that job: "working", "searching" or "stopping"
let isSettled = false; // the status is one that lasts to the end of the job
let abandoned = Promise.resolve();

/** Call `handler(event, request)` for each event of this kind. */
export function onEvent(kind, handler) {
  (handlers[kind] ??= []).push(handler);
}

/** Run a `task` on the project. Any other part of the `request` replaces the project's. */
export async function run(request) {
  cancel();
  const mine = (job = new Job());
  stage = "working";
  isSettled = false;
  showStatus("Reading…", "Cancel");
  await abandoned;
  const handle = (event) => handlers[event.event]?.forEach((handler) => handler(event, request));
  try {
    await mine.run({ ...work.project, letters: true, ...request }, handle);
  } catch (error) {
    showError(error);
  }
  if (job !== mine) return;
  job = null;
  showStatus(stage === "stopping" ? "Stopped. This is the best found so far." : "");
}

/** Read the files again, with the edits, and work nothing out. */
export const read = () => run({ task: "read" });

export function cancel(status = "") {
  abandoned = Promise.all([abandoned, job?.abandon()]);
  job = null;
  showStatus(status);
}

onEvent("reading", () => showProblem(""));
onEvent("problem", ({ html }) => showProblem(html));

onEvent("status", ({ text, lasting }) => {
  if (stage === "stopping" || isSettled) return;
  isSettled = Boolean(lasting);
  if (lasting) stage = "searching";
  showStatus(text, stage === "searching" ? "Stop" : "Cancel");
});

onEvent("progress", ({ text }, { task }) => {
  if (stage === "stopping") return;
  stage = "searching";
  showStatus($("status").textContent, "Stop");
  if (task !== "allocate") showProgress(text); // its searches measure different things
});

onPress("stop", () => {
  if (stage !== "searching") return cancel("Cancelled.");
  stage = "stopping";
  job.stop();
  showStatus("Stopping, and finishing the best so far…", "Cancel");
});
