// Files on their way in and out. They are held as Base64, which JSON can carry.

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
  return bytes;
}

export const decodedSize = (base64) => (base64.length * 3) / 4;

/** Hand bytes or text to the browser as a download. */
export function download(name, content) {
  const href = URL.createObjectURL(new Blob([content], { type: "application/octet-stream" }));
  Object.assign(document.createElement("a"), { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}
