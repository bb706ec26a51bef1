// `readColumns` against a tight JS loop, and `read` against an earlier build.

import assert from "node:assert/strict";
import * as figurative from "figurative";
import { assertSame } from "../accounts.js";
import { baselineLibrary, baselineRival, type Library, NO_SLOWER } from "../baseline.js";
import { columnsByLoop } from "../column-loop.js";
import type { Race, Settings } from "../race.js";
import { SHAPES, type Shape, variedRecords } from "../shapes.js";

const BATCH_BYTES = 4 * 1024 * 1024;

function leavesOf(columns: figurative.ArrowColumns): figurative.ArrowColumn[] {
  return Object.values(columns).flatMap((column) => (column.type === "struct" ? leavesOf(column.fields) : [column]));
}

function columnsRace(shape: Shape, size: number): Race {
  const { layout, fields, name } = shape;
  const batch = figurative.allocate(layout, 8 * Math.floor(size / layout.length / 8));
  batch.bytes.set(variedRecords(shape, batch.count));
  const ours = (): figurative.ArrowColumns => batch.readColumns();
  const run = (): ReturnType<typeof columnsByLoop> => columnsByLoop(batch.bytes, layout.length, fields);
  const expected = run();
  for (const [index, column] of leavesOf(ours()).entries()) {
    const { validity, values, offsets } = expected[index];
    assert.ok("values" in column);
    assertSame(column.values, new Uint8Array(values.buffer, 0, offsets?.at(-1) ?? values.byteLength));
    assertSame(column.validity ?? validity.map(() => 0xff), validity);
    if (offsets) assertSame(column.type === "utf8" ? column.offsets : column.values, offsets);
  }
  const rivals = [{ name: "a tight JS loop", target: 3.5, isForUsers: name === "account", run }];
  return { work: `readColumns, ${name}`, size: `${size >> 20} MB`, bytes: batch.bytes.length, ours, rivals };
}

/** Reads every field that has a value, and gives the text's length. */
function readAll(library: Library, shape: Shape): () => number {
  const batch = library.wrap(library.parseLayout(shape.source), variedRecords(shape, 200));
  const judged = batch.classify({ fields: shape.fields.map(({ name }) => name), nullWhen: ["invalid"] }).fields;
  return () => {
    let size = 0;
    for (let index = 0; index < batch.count; index++) {
      for (const { name, validity = [] } of judged) {
        if ((validity[index >> 3] >> (index & 7)) & 1) size += batch.read(index, name).trimEnd().length;
      }
    }
    return size;
  };
}

export async function* races({ isQuick }: Settings): AsyncGenerator<Race> {
  const baseline = await baselineLibrary();
  for (const shape of SHAPES) {
    yield columnsRace(shape, isQuick ? BATCH_BYTES / 4 : BATCH_BYTES);
    const ours = readAll(figurative, shape);
    const theirs = baseline && readAll(baseline, shape);
    if (theirs) assert.equal(ours(), theirs());
    yield { work: `read, ${shape.name}`, size: "200 records", ours, rivals: [baselineRival(NO_SLOWER, theirs)] };
  }
}
