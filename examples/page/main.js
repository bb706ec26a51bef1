// npx vite examples/page
// Everything that comes from the source is put in the page as text, never as HTML.

import { allocate, dialect, FigurativeError, parseLayout } from "figurative";
import example from "../account.cpy?raw";

const SHOWN_BYTES = 3000;
const SHOWN_FIELDS = 500;
const byId = (id) => document.getElementById(id);

function element(tag, textContent, properties = {}) {
  return Object.assign(document.createElement(tag), { textContent }, properties);
}

function valueText(batch, { name, offset, length, highValues, spaces }) {
  if (highValues) return "HIGH-VALUES";
  if (spaces) return "SPACES";
  // FILLER has no name to read it by, so it is read as that part of the record.
  const field = name.startsWith("FILLER") ? `${batch.layout.name}(${offset + 1}:${length})` : name;
  try {
    return batch.read(0, field).slice(0, 40);
  } catch {
    return "(not a value of its type)";
  }
}

function show(layout) {
  const batch = allocate(layout, 1);
  batch.initialize();
  const cells = Array.from(batch.bytes.subarray(0, SHOWN_BYTES), (byte) =>
    element("span", byte.toString(16).toUpperCase().padStart(2, "0")),
  );
  const rows = batch
    .classify()
    .fields.slice(0, SHOWN_FIELDS)
    .map((field, index) => {
      const { name, type, offset, length } = field;
      const row = element("tr");
      row.append(...[name, offset, length, type, valueText(batch, field)].map((cell) => element("td", cell)));
      // A byte takes the colour of the first field that holds it, not of a redefinition.
      const own = cells.slice(offset, offset + length).filter((cell) => !cell.title);
      for (const cell of own) cell.title = `${name}, offset ${offset}`;
      for (const coloured of [row.firstChild, ...own]) coloured.style.background = `hsl(${index * 137.5} 75% 85%)`;
      return row;
    });
  const isCut = layout.length > SHOWN_BYTES || rows.length === SHOWN_FIELDS;
  byId("summary").textContent =
    `${layout.name}: ${layout.length} bytes, on the ${batch.backend} back end${isCut ? "; only the start is shown" : ""}`;
  byId("error").textContent = layout.warnings
    .map(({ line, message }) => `warning, line ${line}: ${message}`)
    .join("\n");
  byId("map").replaceChildren(...cells);
  byId("fields").replaceChildren(...rows);
}

function update() {
  for (const id of ["summary", "error", "map", "fields"]) byId(id).replaceChildren();
  try {
    show(parseLayout(byId("source").value, dialect(byId("dialect").value, { codePage: byId("codePage").value })));
  } catch (error) {
    if (!(error instanceof FigurativeError)) throw error;
    byId("error").textContent = error.message;
  }
}

const choices = {
  dialect: "ibm microfocus hp gnucobol gnucobol-ibm rpg",
  codePage: "037 273 277 278 280 284 285 297 500 871 1047 1140 latin1 1252",
};
for (const [id, names] of Object.entries(choices))
  byId(id).append(...names.split(" ").map((name) => element("option", name)));
byId("source").value = example;
document.forms[0].addEventListener("input", update);
update();
