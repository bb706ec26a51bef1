// A data file, streamed: its first records, and for each field the shares that hold no data.

import { readBatches } from "figurative";
import { byId, element, tableRow } from "./dom.js";
import { sentinelOf, valueText } from "./values.js";

const SHOWN_RECORDS = 4;
const SHOWN_FIELDS = 500;
const KINDS = ["SPACES", "LOW-VALUES", "HIGH-VALUES", "invalid"];
/** The page is drawn, and hears of input, this often while a file is read. */
const PAUSE_MS = 100;

/** One field's row, and how many records have had each combination of flags. */
class FieldRow {
  #tally = new Float64Array(256);
  #bar = element("td", "", { className: "bar" });

  constructor(field) {
    this.field = field;
    this.row = tableRow([field.name, this.#bar]);
  }

  add(flags) {
    for (let index = 0; index < flags.length; index++) this.#tally[flags[index]]++;
  }

  draw(records) {
    const parts = KINDS.map((kind) => {
      const count = this.#tally.reduce(
        (sum, seen, flags) => sum + (sentinelOf(this.field, flags) === kind ? seen : 0),
        0,
      );
      const part = element("span", "", { className: kind, title: `${kind}: ${count} of ${records}` });
      // A single record is still to be seen.
      part.style.width = count > 0 ? `max(2px, ${(100 * count) / records}%)` : "0";
      return part;
    });
    const track = element("div");
    track.append(...parts);
    this.#bar.replaceChildren(track);
  }
}

function addFirstRecords(batch, fields, rows) {
  for (let index = 0; index < batch.count && batch.start + index < SHOWN_RECORDS; index++) {
    byId("dataHead").append(element("th", `Record ${batch.start + index + 1}`));
    for (const [at, field] of fields.entries()) {
      const className = sentinelOf(field, field.flags[index]) ? "value sentinel" : "value";
      rows[at].row.append(element("td", valueText(batch, index, field), { className }));
    }
  }
}

async function* chunksOf(file, progress) {
  const reader = file.stream().getReader();
  Object.assign(progress, { max: file.size || 1, value: 0 });
  try {
    for (let read = await reader.read(); !read.done; read = await reader.read()) {
      yield read.value;
      progress.value += read.value.length;
    }
  } finally {
    await reader.cancel();
  }
}

/** Stops, and leaves the page alone, once `signal` says that something else is to be shown. */
export async function showData(layout, file, format, signal) {
  const progress = element("progress");
  const warnings = new Set();
  let rows;
  let records = 0;
  let drawn = performance.now();
  const draw = (ending) => {
    for (const row of rows ?? []) row.draw(records);
    byId("summary").replaceChildren(`${file.name}: ${records.toLocaleString("en")} records of ${layout.name} `, ending);
    byId("error").textContent = [...warnings].join("\n");
  };
  byId("dataHead").replaceChildren(element("th", "Field"), element("th", "Shares"));
  draw(progress);
  for await (const batch of readBatches(layout, chunksOf(file, progress), format)) {
    if (signal.aborted) return;
    const fields = batch.classify({ flags: true }).fields.slice(0, SHOWN_FIELDS);
    if (!rows) {
      rows = fields.map((field) => new FieldRow(field));
      byId("dataFields").replaceChildren(...rows.map(({ row }) => row));
    }
    addFirstRecords(batch, fields, rows);
    for (const [at, { flags }] of fields.entries()) rows[at].add(flags);
    for (const { message } of batch.warnings) warnings.add(`warning: ${message}`);
    records += batch.count;
    if (performance.now() - drawn < PAUSE_MS) continue;
    draw(progress);
    await new Promise((resolve) => setTimeout(resolve));
    drawn = performance.now();
  }
  if (!signal.aborted) draw("in all");
}
