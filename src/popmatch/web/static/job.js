// Talking to the server: a job goes out with its files, and its events come back one to a line.

export class Job {
  #abort = new AbortController();
  #id = null;

  /** Yield the events of `form`. Throws where the job is refused, cancelled or cut short. */
  async *events(form) {
    const { signal } = this.#abort;
    const headers = { "Content-Type": "application/json" };
    const body = JSON.stringify(form);
    const response = await fetch("/jobs", { method: "POST", headers, body, signal });
    if (!response.ok) throw new Error(await response.text());
    for await (const line of lines(response.body)) {
      signal.throwIfAborted();
      const event = JSON.parse(line);
      if (event.event === "done") return;
      if (event.event === "job") this.#id = event.id;
      else yield event;
    }
    throw new Error("The solver ended with no answer. It may have run out of memory. Try again.");
  }

  /** End the search, which then sends its best answer so far. */
  stop() {
    fetch(`/jobs/${this.#id}/stop`, { method: "POST" }).catch(() => {}); // `events` reports a failure
  }

  /** Hang up, which ends the job at once. */
  cancel() {
    this.#abort.abort();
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

/** Return a file's bytes as Base64. They are read now, as the file on disk may change later. */
export function encode(file) {
  return new Promise((resolve, reject) => {
    const reader = new FileReader();
    reader.onload = () => resolve(reader.result.split(";base64,")[1] ?? "");
    reader.onerror = () => reject(new Error(`Cannot read ${file.name}. Give a file, not a folder.`));
    reader.readAsDataURL(file);
  });
}

export function decode(base64) {
  const text = atob(base64);
  const bytes = new Uint8Array(text.length);
  for (let i = 0; i < text.length; i++) bytes[i] = text.charCodeAt(i);
  return new Blob([bytes], { type: "application/octet-stream" });
}
