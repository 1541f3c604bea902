// Talking to the server: a job goes out with its files, and its events come back one to a line.

const GRACE = 1500; // milliseconds

export class Job {
  #abort = new AbortController();
  #id = null;
  #finished = null;
  #abandoned = false;

  /** Pass each event of `form` to `handle`. Rejects where the job is refused or cut short. */
  async run(form, handle) {
    if (this.#abandoned) return;
    try {
      await (this.#finished = this.#follow(form, handle));
    } catch (error) {
      if (!this.#abandoned) throw error;
    }
  }

  /** End the search, which then sends its best answer so far. */
  stop() {
    if (this.#id) fetch(`/jobs/${this.#id}/stop`, { method: "POST" }).catch(() => {}); // `run` reports
  }

  /** Hear no more of it. Hanging up costs the server a warm worker, so first let the job end. */
  async abandon() {
    this.#abandoned = true;
    this.stop();
    const grace = new Promise((resolve) => setTimeout(resolve, GRACE));
    await Promise.race([Promise.allSettled([this.#finished]), grace]);
    this.#abort.abort();
  }

  async #follow(form, handle) {
    const { signal } = this.#abort;
    const headers = { "Content-Type": "application/json" };
    const body = JSON.stringify(form);
    const response = await fetch("/jobs", { method: "POST", headers, body, signal });
    if (!response.ok) throw new Error(await response.text());
    let done = false;
    for await (const line of lines(response.body)) {
      const event = JSON.parse(line);
      if (event.event === "job") this.#id = event.id;
      else if (event.event === "done") done = true;
      else if (!this.#abandoned) handle(event);
    }
    if (!done) throw new Error("The search ended with no answer. It may have run out of memory. Try again.");
  }
}

async function* lines(stream) {
  const reader = stream.pipeThrough(new TextDecoderStream()).getReader();
  let begun = "";
  for (let chunk = await reader.read(); !chunk.done; chunk = await reader.read()) {
    const parts = chunk.value.split("\n");
    parts[0] = begun + parts[0];
    begun = parts.pop();
    yield* parts;
  }
}
