// `writeColumns` against a tight JS loop, and `write` against an earlier build.

import * as figurative from "figurative";
import { assertSame } from "../accounts.js";
import { baselineLibrary, baselineRival, type Library, NO_SLOWER } from "../baseline.js";
import type { Race, Settings } from "../race.js";
import { SHAPES, type Shape, variedRecords } from "../shapes.js";
import { writeByLoop } from "../write-loop.js";

const BATCH_BYTES = 4 * 1024 * 1024;
const WRITTEN_RECORDS = 200;

function varied(shape: Shape, count: number): figurative.Batch {
  return figurative.wrap(shape.layout, variedRecords(shape, count));
}

function columnsRace(shape: Shape, size: number): Race {
  const { layout, fields, name } = shape;
  const count = Math.floor(size / layout.length);
  const columns = varied(shape, count).readColumns({ fields: fields.map((field) => field.name) });
  const batch = figurative.allocate(layout, count);
  const theirs = new Uint8Array(batch.bytes.length);
  const ours = (): void => batch.writeColumns(columns);
  const run = (): void => writeByLoop(theirs, layout.length, fields, Object.values(columns));
  ours();
  run();
  assertSame(batch.bytes, theirs);
  const rivals = [{ name: "a tight JS loop", target: 3, isForUsers: name === "account", run }];
  return { work: `writeColumns, ${name}`, size: `${size >> 20} MB`, bytes: batch.bytes.length, ours, rivals };
}

/** Writes every field that has a value, and gives the records. */
function writeAll(library: Library, shape: Shape): () => Uint8Array {
  const source = varied(shape, WRITTEN_RECORDS);
  const judged = source.classify({ fields: shape.fields.map(({ name }) => name), nullWhen: ["invalid"] }).fields;
  const cells = Array.from({ length: source.count }, (_, index) =>
    judged
      .filter(({ validity = [] }) => (validity[index >> 3] >> (index & 7)) & 1)
      .map(({ name }) => ({ index, name, value: source.read(index, name).trimEnd() })),
  ).flat();
  const batch = library.allocate(library.parseLayout(shape.source), source.count);
  return () => {
    for (const { index, name, value } of cells) batch.write(index, name, value);
    return batch.bytes;
  };
}

export async function* races({ isQuick }: Settings): AsyncGenerator<Race> {
  const baseline = await baselineLibrary();
  for (const shape of SHAPES) {
    yield columnsRace(shape, isQuick ? BATCH_BYTES / 4 : BATCH_BYTES);
    const ours = writeAll(figurative, shape);
    const theirs = baseline && writeAll(baseline, shape);
    if (theirs) assertSame(ours(), theirs());
    yield {
      work: `write, ${shape.name}`,
      size: `${WRITTEN_RECORDS} records`,
      ours,
      rivals: [baselineRival(NO_SLOWER, theirs)],
    };
  }
}
