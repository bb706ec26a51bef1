// node examples/csv-to-ebcdic.js COPYBOOK < in.csv > out.dat
// The header names the fields. Empty cells and missing columns keep their VALUE or their type's default.

import { pipeline } from "node:stream/promises";
import { parse } from "csv-parse";
import { allocate, dialect } from "figurative";
import { readLayout } from "figurative/node";

const batch = allocate(readLayout(process.argv[2], dialect("ibm")), 4096);

async function* toRecords(rows) {
  let count = 0;
  // Copied, because the stream may still hold the bytes when the batch is filled again.
  const finished = () => Buffer.from(batch.slice(0, count).bytes);
  for await (const row of rows) {
    if (count === 0) batch.initialize();
    for (const [field, cell] of Object.entries(row)) if (cell !== "") batch.write(count, field, cell);
    if (++count < batch.count) continue;
    yield finished();
    count = 0;
  }
  yield finished();
}

await pipeline(process.stdin, parse({ columns: true, bom: true }), toRecords, process.stdout);
for (const { item, message, count } of batch.warnings) console.error(`${item}: ${message} (${count} times)`);
