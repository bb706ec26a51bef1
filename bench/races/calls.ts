// What a call costs before it has touched a record.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import * as current from "figurative";
import { COPYBOOK, EBCDIC } from "../accounts.js";
import { baselineLibrary, baselineRival, type Library, NO_SLOWER } from "../baseline.js";
import type { Race } from "../race.js";
import { smallCalls } from "../small-calls.js";

const REPEATS = 1000;

/** Each gives what its last call left. */
function repeatedCalls({ allocate, parseLayout, HIGH_VALUES, SPACES }: Library): Record<string, () => unknown> {
  const layout = parseLayout(readFileSync(COPYBOOK));
  const [written, read] = [allocate(layout, 8), allocate(layout, 8)];
  EBCDIC.fill(read.bytes);
  return {
    initialize() {
      for (let call = 0; call < REPEATS; call++) written.initialize();
      return written.bytes;
    },
    fill() {
      for (let call = 0; call < REPEATS; call++) written.fill("ACCT-NAME", HIGH_VALUES);
      return written.bytes;
    },
    compare() {
      for (let call = 1; call < REPEATS; call++) read.compare("ACCT-NAME", SPACES);
      return read.compare("ACCT-NAME", SPACES);
    },
    where() {
      for (let call = 1; call < REPEATS; call++) read.where("ACCT-BALANCE > 1000.50");
      return read.where("ACCT-BALANCE > 1000.50");
    },
  };
}

export async function* races(): AsyncGenerator<Race> {
  const { fill, bufferFill, compare, bufferCompare } = smallCalls();
  const size = "10 bytes";
  yield { work: "One prepared fill", size, ours: fill, rivals: [{ name: "Buffer.fill", target: 1, run: bufferFill }] };
  const rivals = [{ name: "Buffer.compare", target: 1, run: bufferCompare }];
  yield { work: "One prepared compare", size, ours: compare, rivals };

  const baseline = await baselineLibrary();
  const earlier = baseline && repeatedCalls(baseline);
  for (const [name, ours] of Object.entries(repeatedCalls(current))) {
    if (earlier) assert.deepEqual(ours(), earlier[name]());
    const rival = baselineRival(NO_SLOWER, earlier?.[name]);
    yield { work: `A repeated ${name}`, size: "8 records", bytes: 8 * 300 * REPEATS, ours, rivals: [rival] };
  }
}
