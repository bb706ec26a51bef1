// Every call on every type of item, beside the same call on 12 bytes of text. A ratio of 0.2 is five times the time.

import assert from "node:assert/strict";
import "figurative/codepages/930";
import { type Batch, FigurativeError, wrap } from "figurative";
import { batchOf, ITEM_CASES, type ItemCase, PAIRS, TEXT } from "../item-cases.js";
import type { Race, Settings } from "../race.js";

/** Sets a call up, and gives the work to time. What that returns, and the records, are its answer. */
type Call = (batch: Batch, subject: ItemCase) => () => unknown;

const highest = ({ rules }: ItemCase): string => (rules.name === "rpg" ? "*HIVAL" : "HIGH-VALUES");

function whereCall(batch: Batch, condition: string): () => unknown {
  const into = new Uint8Array(Math.ceil(batch.count / 8));
  return () => batch.where(condition, { into });
}

const twoFields: Call = (batch) => whereCall(batch, "A = B");
const move: Call = (batch) => () => batch.move("A", "B");

/** Those that change the records come last. */
const CALLS: Readonly<Record<string, Call>> = {
  compare(batch, subject) {
    const into = new Int8Array(batch.count);
    return () => batch.compare("A", subject.bound ?? highest(subject), { into });
  },
  where: (batch, subject) => whereCall(batch, `A = ${subject.bound ?? highest(subject)}`),
  "two fields": twoFields,
  classify: (batch) => () => batch.classify({ fields: ["A"] }),
  sortKeys(batch) {
    const { bytes: into } = batch.sortKeys(["A"]);
    return () => batch.sortKeys(["A"], { into });
  },
  readColumns: (batch) => () => batch.readColumns({ fields: ["A"] }),
  writeColumns(batch) {
    const { A } = batch.readColumns({ fields: ["A"] });
    return () => batch.writeColumns({ B: A });
  },
  fill: (batch, subject) => () => batch.fill("A", subject.filler ?? highest(subject)),
};

const CHECKED_RECORDS = 256;

/** Whether the call applies to the item. If it does, both back ends must give the same answer. */
function isChecked(call: Call, batch: Batch, subject: ItemCase): boolean {
  const answerOf = (backend: "simd" | "js"): unknown[] => {
    const copy = wrap(batch.layout, batch.slice(0, CHECKED_RECORDS).bytes.slice(), { backend });
    return [call(copy, subject)(), copy.bytes];
  };
  try {
    assert.deepEqual(answerOf("simd"), answerOf("js"));
    return true;
  } catch (error) {
    if (error instanceof FigurativeError && error.code === "NOT_ALLOWED") return false;
    throw error;
  }
}

function* ofSize(count: number): Generator<Race> {
  const text = batchOf(TEXT, TEXT, count);
  const size = `${count.toLocaleString("en")} records`;
  function* race(name: string, call: Call, batch: Batch, subject: ItemCase, title: string): Generator<Race> {
    if (!isChecked(call, batch, subject)) return;
    // Not A, which the other calls need as it is.
    const run = name === "fill" ? () => text.fill("B", "*HIVAL") : call(text, TEXT);
    const rivals = [{ name: "the same on char(12)", target: call === move ? 0.1 : 0.2, run }];
    yield { work: `${name}: ${title}`, size, ours: call(batch, subject), rivals, rounds: 3 };
  }
  for (const subject of Object.values(ITEM_CASES).flat()) {
    const batch = batchOf(subject, subject, count);
    const title = `${subject.rules.name} ${subject.clauses}`;
    for (const [name, call] of Object.entries(CALLS)) yield* race(name, call, batch, subject, title);
  }
  for (const [first, second] of PAIRS) {
    const batch = batchOf(first, second, count);
    yield* race("two fields", twoFields, batch, first, `${first.clauses} and ${second.clauses}`);
    yield* race("move", move, batch, first, `${first.clauses} to ${second.clauses}`);
  }
}

export function* races({ isQuick }: Settings): Generator<Race> {
  for (const count of isQuick ? [CHECKED_RECORDS] : [200_000, 4000]) yield* ofSize(count);
}
