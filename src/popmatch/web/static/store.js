// The browser's own copy of the work, in IndexedDB.
//
// Each load of the page writes under a new key, and takes over the record that it continues. So
// two tabs never write to one record, even where one is a duplicate of the other.

const NAME = "popmatch";
const TABLE = "work";
const key = crypto.randomUUID();

let database = null;

function open() {
  return new Promise((resolve, reject) => {
    const request = indexedDB.open(NAME, 1);
    request.onupgradeneeded = () => request.result.createObjectStore(TABLE, { keyPath: "key" });
    request.onsuccess = () => resolve(request.result);
    request.onerror = () => reject(request.error);
  });
}

/** Run `use(table)` as one transaction, and return the result of the request that it returns. */
async function transact(use, mode = "readwrite") {
  database ??= await open();
  const transaction = database.transaction(TABLE, mode);
  const request = use(transaction.objectStore(TABLE));
  if (mode === "readwrite") transaction.commit(); // now, since a reload may come before the next turn
  // Chromium may end a transaction before it has handed over a large record, so wait for both.
  await Promise.all([outcome(request, "success", "error"), outcome(transaction, "complete", "abort")]);
  return request.result;
}

function outcome(target, good, bad) {
  return new Promise((resolve, reject) => {
    target.addEventListener(good, resolve);
    target.addEventListener(bad, () => reject(target.error));
  });
}

export function keep(work, replacing = key) {
  sessionStorage.setItem(NAME, key);
  return transact((table) => {
    table.delete(replacing);
    return table.put({ key, time: Date.now(), work });
  });
}

/** Return the work of a record, now this tab's. By default, that of this tab before a reload. */
export async function takeOver(old = sessionStorage.getItem(NAME)) {
  const record = old && (await transact((table) => table.get(old), "readonly"));
  if (record) await keep(record.work, old);
  return record?.work;
}

export const forget = (old = key) => transact((table) => table.delete(old));
export const forgetAll = () => transact((table) => table.clear());

/** Return every record, the newest first. */
export async function kept() {
  const records = await transact((table) => table.getAll(), "readonly");
  return records.sort((a, b) => b.time - a.time);
}
