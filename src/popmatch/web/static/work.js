// The state of this tab. The server keeps none.
//
// `project` is what Save project writes, and what each job sends. `outcome` is what the last run
// gave: its `request`, the markup of the `ways` forward, the `answers` by way, the `chosen` one,
// and whether it is `stale`, which means that the project has changed since.

export const work = { project: newProject(), outcome: null };

const watchers = { project: [], outcome: [] };

export function newProject() {
  // A seed of its own from the start, so that the order of the rows never gives anyone an edge.
  const seed = String(crypto.getRandomValues(new Uint32Array(1))[0] % 1_000_000);
  return { files: [], options: {}, settings: { seed, no_losers: "yes" }, edits: [], published: null };
}

/** Call `watcher` after each change to this part of the work. */
export function watch(part, watcher) {
  watchers[part].push(watcher);
}

export function setWork(parts) {
  Object.assign(work, parts);
  for (const part of Object.keys(parts)) watchers[part].forEach((watcher) => watcher());
}

export function changeProject(parts) {
  const outcome = work.outcome && { ...work.outcome, stale: true };
  setWork({ project: { ...work.project, ...parts }, outcome });
}

export function changeOutcome(parts) {
  setWork({ outcome: { ...work.outcome, ...parts } });
}

export const sameRow = (a, b) => a.kind === b.kind && a.name === b.name;
export const sameField = (a, b) => sameRow(a, b) && a.field === b.field;

/** Return the project's edits with these added, each in place of any to the same field. */
export function withEdits(added) {
  const kept = work.project.edits.filter((old) => !added.some((edit) => sameField(edit, old)));
  return [...kept, ...added];
}
