// npx vite examples/page

import { dialect, FigurativeError, parseLayout } from "figurative";
import { inspect } from "figurative/convert";
import example from "../account.cpy?raw";
import { showChoice } from "./choice-view.js";
import { showData } from "./data-view.js";
import { byId, element } from "./dom.js";
import { showRecordMap } from "./record-map.js";

const CHOICES = {
  dialect: "ibm microfocus hp gnucobol gnucobol-ibm rpg",
  codePage: "037 273 277 278 280 284 285 297 500 871 1047 1140 latin1 1252",
  recfm: "f v vb vbs lines odo typed prefix2 prefix4 microfocus fujitsu",
};

let showing = new AbortController();

/** The options that the user has chosen. The others are left to `inspect`, or have their defaults. */
function chosenOptions() {
  return Object.fromEntries(Object.keys(CHOICES).flatMap((id) => (byId(id).value ? [[id, byId(id).value]] : [])));
}

function showWarnings({ warnings }) {
  byId("error").textContent = warnings.map(({ line, message }) => `warning, line ${line}: ${message}`).join("\n");
}

async function showFile(file, signal) {
  const found = await inspect(byId("source").value, file, chosenOptions());
  if (signal.aborted) return;
  const { types, overlays, as, layouts, onInvalid, ...format } = found.options;
  // The shares are of the fields as they are declared, so other readings get their first records only.
  const isPlain = !types && !overlays && !as;
  showChoice(found, !isPlain);
  showWarnings(found.layout);
  byId("data").hidden = !isPlain;
  if (isPlain) await showData(found.layout, file, format, signal);
  else byId("summary").textContent = `${file.name}: its first records`;
}

function showSource() {
  const { dialect: name, codePage } = chosenOptions();
  const layout = parseLayout(byId("source").value, (name ?? codePage) && dialect(name ?? "ibm", { codePage }));
  showWarnings(layout);
  showRecordMap(layout);
}

async function update() {
  showing.abort();
  showing = new AbortController();
  const { signal } = showing;
  const [file] = byId("file").files;
  for (const id of ["summary", "error", "map", "fields", "dataHead", "dataFields"]) byId(id).replaceChildren();
  byId("record").hidden = file !== undefined;
  byId("choice").hidden = true;
  byId("data").hidden = true;
  try {
    if (file) await showFile(file, signal);
    else showSource();
  } catch (error) {
    // A DOMException is a file that cannot be read, such as a folder.
    if (!(error instanceof FigurativeError || error instanceof DOMException)) throw error;
    if (!signal.aborted) byId("error").textContent = error.message;
  }
}

for (const [id, names] of Object.entries(CHOICES)) {
  byId(id).append(
    element("option", "(find it)", { value: "" }),
    ...names.split(" ").map((name) => element("option", name)),
  );
}
byId("source").value = example;
document.forms[0].addEventListener("input", update);
byId("forget").addEventListener("click", () => {
  byId("file").value = "";
  update();
});
document.addEventListener("dragover", (event) => event.preventDefault());
document.addEventListener("drop", (event) => {
  if (event.dataTransfer.files.length === 0) return;
  event.preventDefault();
  byId("file").files = event.dataTransfer.files;
  update();
});
update();
