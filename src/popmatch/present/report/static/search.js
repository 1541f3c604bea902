// A search box keeps the rows of its table that hold every word typed, ignoring case and accents.
(() => {
  const fold = (text) => text.normalize("NFD").replace(/\p{M}/gu, "").toLowerCase();
  const texts = new WeakMap();

  function textOf(row) {
    if (!texts.has(row)) {
      texts.set(row, fold(Array.from(row.cells, (cell) => cell.textContent).join(" ")));
    }
    return texts.get(row);
  }

  document.addEventListener("input", ({ target }) => {
    if (target.type !== "search") return;
    const listing = target.closest(".listing");
    const terms = fold(target.value).split(/\s+/).filter(Boolean);
    const rows = Array.from(listing.querySelectorAll("tbody tr"));
    for (const row of rows) row.hidden = !terms.every((term) => textOf(row).includes(term));
    const found = rows.filter((row) => !row.hidden).length;
    const count = listing.querySelector("output");
    count.value = terms.length ? `${found} of ${rows.length}` : count.defaultValue;
  });
})();
