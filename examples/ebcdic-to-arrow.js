// node examples/ebcdic-to-arrow.js COPYBOOK < in.dat > out.arrows
// Every field becomes a text column. Blank, LOW-VALUES and invalid fields become nulls, and are never decoded.

import { makeData, RecordBatch, RecordBatchStreamWriter, Utf8 } from "apache-arrow";
import { dialect, readBatches } from "figurative";
import { readLayout } from "figurative/node";

const layout = readLayout(process.argv[2], dialect("ibm"));
// In a binary or float field, 40s and 00s are numbers like any other.
const nullWhen = ({ type }) =>
  ["binary", "float"].includes(type) ? [] : ["spaces", "lowValues", "highValues", "invalid"];

function columnOf(batch, { name, validity }) {
  const isValid = (index) => (validity[index >> 3] >> (index & 7)) & 1;
  const values = Array.from({ length: batch.count }, (_, index) =>
    Buffer.from(isValid(index) ? batch.read(index, name).trimEnd() : ""),
  );
  const valueOffsets = new Int32Array(batch.count + 1);
  for (const [index, value] of values.entries()) valueOffsets[index + 1] = valueOffsets[index] + value.length;
  return makeData({
    type: new Utf8(),
    length: batch.count,
    nullBitmap: validity,
    valueOffsets,
    data: Buffer.concat(values),
  });
}

const writer = new RecordBatchStreamWriter();
writer.toNodeStream().pipe(process.stdout);
for await (const batch of readBatches(layout, process.stdin)) {
  const fields = batch.classify({ nullWhen }).fields.filter(({ name }) => !name.startsWith("FILLER"));
  writer.write(new RecordBatch(Object.fromEntries(fields.map((field) => [field.name, columnOf(batch, field)]))));
}
writer.finish();
