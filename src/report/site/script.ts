/** Adds sorting and searching to pages that are complete without it. It only moves and hides rows. */
export const SCRIPT = String.raw`"use strict";

const tables = [...document.querySelectorAll("table[data-searchable]")];
for (const table of tables) makeSortable(table);
if (tables.length > 0) addSearch(tables);

function makeSortable(table) {
  const headers = [...table.tHead.rows[0].cells];
  const rows = [...table.tBodies[0].rows];
  const collator = new Intl.Collator(undefined, { numeric: true });
  for (const [column, header] of headers.entries()) {
    const button = document.createElement("button");
    button.append(...header.childNodes);
    header.append(button);
    button.addEventListener("click", () => {
      const isFigure = header.classList.contains("figure");
      // The first press puts the best on top.
      const isDescending = header.hasAttribute("aria-sort")
        ? header.getAttribute("aria-sort") === "ascending"
        : isFigure && column > 0;
      for (const other of headers) other.removeAttribute("aria-sort");
      header.setAttribute("aria-sort", isDescending ? "descending" : "ascending");
      const keyed = rows.map((row) => ({ row, text: row.cells[column].textContent.trim() }));
      const compare = isFigure ? (a, b) => figureOf(a) - figureOf(b) : collator.compare;
      keyed.sort((a, b) => !a.text - !b.text || (isDescending ? -1 : 1) * compare(a.text, b.text));
      table.tBodies[0].append(...keyed.map(({ row }) => row));
    });
  }
}

function figureOf(text) {
  return Number.parseFloat(text.replace(/^=/, "")) || 0;
}

function addSearch(tables) {
  const label = Object.assign(document.createElement("label"), { textContent: "Find a student " });
  const input = Object.assign(document.createElement("input"), { type: "search", autocomplete: "off" });
  const status = document.createElement("output");
  const bar = Object.assign(document.createElement("p"), { className: "search" });
  label.append(input);
  bar.append(label, status);
  tables[0].parentElement.before(bar);

  const fold = (text) => text.normalize("NFD").replace(/\p{M}/gu, "").toLowerCase().trim();
  const rows = tables.flatMap((table) => [...table.tBodies[0].rows]);
  const names = rows.map((row) => fold(row.querySelector(".student").textContent));
  input.addEventListener("input", () => {
    const wanted = fold(input.value);
    for (const [index, row] of rows.entries()) row.hidden = !names[index].includes(wanted);
    status.value = wanted ? rows.filter((row) => !row.hidden).length + " of " + rows.length : "";
  });
}
`;
