// The result: asking for it, choosing among the ways forward, downloading and publishing.

import { decode, download } from "./bytes.js";
import { $, all, onPress, redraw, replyTo, reveal } from "./dom.js";
import { onEvent, read, run } from "./runner.js";
import { changeOutcome, changeProject, setWork, watch, withEdits, work } from "./work.js";

const ONLY = "only"; // the way of an answer that has no rivals
let awaited = null; // a request whose outcome has yet to replace the one on the page

export function ask(request) {
  awaited = request;
  run(request);
}

export const allocate = () => ask({ task: "allocate" });

const chosenAnswer = () => work.outcome?.answers[work.outcome.chosen];
const isWhole = (answer) => answer?.names.every((name) => name in answer.files);

/** Whether a reload cut an outcome short of an answer or a download that it offers. */
export function isUnfinished({ answers, offered }) {
  return ![...offered, ...Object.keys(answers)].every((way) => isWhole(answers[way]));
}

/** Begin a new outcome at the first news of a request. Say whether this is that news. */
function begin(request) {
  if (request !== awaited) return false;
  awaited = null;
  const fresh = { request, ways: "", offered: [], answers: {}, chosen: null, stale: false };
  // A point of the budget curve is one more way, so the others stay.
  if (!request.way) setWork({ outcome: fresh });
  return true;
}

function setAnswer(way, answer) {
  changeOutcome({ answers: { ...work.outcome.answers, [way]: answer } });
}

onEvent("ways", ({ html, offered }, request) => {
  const isFirst = begin(request);
  changeOutcome({ ways: html, offered });
  if (isFirst) reveal($("ways").querySelector("h2"), $("outcome"));
});

onEvent("result", ({ html, way, downloads, publication, published }, request) => {
  const isFirst = begin(request);
  way ??= request.way ?? ONLY;
  setAnswer(way, { html, names: downloads, files: {}, publication, published });
  if (way === ONLY) changeOutcome({ offered: [ONLY] });
  const { chosen, offered } = work.outcome;
  const hasNoRival = chosen === null && offered.length === 1;
  if (isFirst || hasNoRival || way === chosen) choose(way);
});

onEvent("download", ({ name, data, way }, request) => {
  way ??= request.way ?? ONLY;
  const answer = work.outcome.answers[way];
  setAnswer(way, { ...answer, files: { ...answer.files, [name]: data } });
});

function choose(way) {
  changeOutcome({ chosen: way });
  if (!chosenAnswer()) return; // it is on its way
  $("other-ways").open = false;
  reveal($("result").querySelector(".headline"), $("outcome"));
}

function show() {
  const { outcome, project } = work;
  const answer = chosenAnswer();
  $("outcome").hidden = !outcome;
  $("ready").hidden = Boolean(outcome);
  $("changed").hidden = !outcome?.stale;
  $("outcome").inert = Boolean(outcome?.stale);
  $("other-ways").hidden = !outcome?.ways;
  $("other-ways").classList.toggle("undecided", !answer);
  if (!answer) $("other-ways").open = true;
  redraw($("ways"), outcome?.ways ?? "");
  redraw($("result"), answer?.html ?? "");
  for (const button of all("[data-way]", $("ways"))) {
    button.ariaPressed = String(button.dataset.way === outcome.chosen);
  }
  for (const button of all("[data-action=download]")) {
    button.disabled = !(button.dataset.name in answer.files);
  }
  const stage = answer?.published ? "published" : project.published ? "revised" : "draft";
  for (const part of all("[data-stage]")) part.hidden = part.dataset.stage !== stage;
  for (const button of all("[data-action=publish]")) button.disabled = !isWhole(answer);
  $("since").hidden = !project.published;
  $("published-on").textContent = project.published ? inWords(project.published.date) : "";
}

const inWords = (date) => new Date(`${date}T12:00`).toLocaleDateString([], { dateStyle: "long" });

function today() {
  const now = new Date();
  return new Date(now - now.getTimezoneOffset() * 60_000).toISOString().slice(0, 10);
}

watch("outcome", show);

onPress("allocate", allocate);
onPress("fill", () => {
  changeProject({ settings: { ...work.project.settings, fill: "yes" } });
  allocate();
});
onPress("task", ({ task }) => ask({ task }));
onPress("choose", ({ way }) => choose(way));
onPress("download", ({ name }) => download(name, decode(chosenAnswer().files[name])));

onPress("budget", ({ way, budget }) => {
  if (work.outcome.answers[way]) return choose(way);
  const settings = { ...work.project.settings, budget };
  ask({ task: "augment", settings, way: work.outcome.ways ? way : undefined });
});

onPress("publish", () => {
  const answer = { ...chosenAnswer(), published: true };
  const { record, edits } = answer.publication; // the edits add any seats that it buys
  setWork({
    project: { ...work.project, edits: withEdits(edits), published: { ...record, date: today() } },
    outcome: { ...work.outcome, ways: "", offered: [ONLY], answers: { [ONLY]: answer }, chosen: ONLY },
  });
  reveal($("result").querySelector("[data-stage=published] h3"), $("outcome"));
  read();
});

onPress("withdraw", async () => {
  if (!(await replyTo($("withdraw")))) return;
  changeProject({ published: null });
  read();
});
