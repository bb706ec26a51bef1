// `readRecords` against `JSON.parse` making the same objects from lines of text.

import assert from "node:assert/strict";
import { wrap } from "figurative";
import { readRecords } from "figurative/convert";
import type { Race, Settings } from "../race.js";
import { SHAPES, type Shape, variedRecords } from "../shapes.js";
import { timedAsync } from "../timed-async.js";

const BYTES = 8 * 1024 * 1024;

async function recordsRace(shape: Shape, size: number): Promise<Race> {
  const { layout, name } = shape;
  const bytes = variedRecords(shape, Math.floor(size / layout.length));
  const lines: string[] = [];
  for await (const record of readRecords(layout, bytes)) lines.push(JSON.stringify(record));
  const batch = wrap(layout, bytes);
  assert.equal(lines.length, batch.count);
  for (let index = 0; index < batch.count; index += 97)
    assert.deepEqual(JSON.parse(lines[index]), batch.readRecord(index));
  // Each keeps its last object, so that none can be left unmade.
  const kept: unknown[] = [];
  const ours = timedAsync(async () => {
    for await (const record of readRecords(layout, bytes)) kept[0] = record;
  });
  const run = timedAsync(async () => {
    for (const line of lines) kept[0] = JSON.parse(line);
  });
  const rivals = [{ name: "JSON.parse of each line", target: 1, isForUsers: name === "account", run }];
  return { work: `readRecords, ${name}`, size: `${lines.length} records`, bytes: bytes.length, ours, rivals };
}

export async function* races({ isQuick }: Settings): AsyncGenerator<Race> {
  for (const shape of SHAPES) yield await recordsRace(shape, isQuick ? BYTES / 16 : BYTES);
}
