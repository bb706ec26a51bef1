import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { pathToFileURL } from "node:url";
import { buildSync } from "esbuild";
import { expect, test } from "vitest";
import { CHUNK_BYTES, CHUNKS_PER_WORKER } from "../../bindings/node/jobs/messages.ts";
import { runPieces } from "../../bindings/node/jobs/run-pieces.ts";
import { threadsFor, Workers } from "../../bindings/node/jobs/threads.ts";
import { ROOT, scratchFolder, seeded } from "../support/helpers.js";

const outfile = scratchFolder().file("worker.mjs");
const entryPoints = [join(ROOT, "test/fixtures/piece-worker.js")];
buildSync({ entryPoints, outfile, bundle: true, format: "esm", platform: "node" });

/** The first pieces go to the workers, two to each, and the next to the calling thread. */
function jobOf(pieces, overrides = {}) {
  const written = [[], []];
  const results = [];
  const setup = new Int32Array(new SharedArrayBuffer(4));
  const sharing = {
    newWorker: new Workers(pathToFileURL(outfile)).take,
    setup: () => setup,
    async work({ id, writes = [] }, sink) {
      for (const [output, length] of writes) await sink.output(output).write(new Uint8Array(length).fill(id));
      return id;
    },
    threads: 3,
    areAskedFor: true,
    bytes: 1,
    pieces,
    outputs: (index) => ({ write: async (bytes) => written[index].push(Buffer.from(bytes)) }),
    ...overrides,
  };
  const done = (async () => {
    for await (const id of runPieces(sharing)) results.push(id);
  })();
  return { done, results, writesDone: () => Atomics.load(setup, 0), bytesOf: (index) => Buffer.concat(written[index]) };
}

test("outputs and results come in the pieces' order, whichever ends first", async () => {
  const random = seeded(5);
  const pieces = Array.from({ length: 20 }, (_, id) => ({
    id,
    delay: random(20),
    writes: Array.from({ length: random(4) }, () => [random.pick([0, 1]), random.pick([0, 7, 1_500_000])]),
  }));
  const { done, results, bytesOf } = jobOf(pieces);
  await done;
  expect(results).toEqual(pieces.map(({ id }) => id));
  for (const output of [0, 1]) {
    const parts = pieces.flatMap(({ id, writes }) =>
      writes.filter(([name]) => name === output).map(([, length]) => Buffer.alloc(length, id)),
    );
    expect(bytesOf(output).equals(Buffer.concat(parts))).toBe(true);
  }
});

test("the first error is that of the first piece with one, after all that came before it", async () => {
  function* pieces() {
    yield { id: 1, writes: [[0, 2]] };
    yield { id: 2, delay: 200, writes: [[0, 1]], ending: "fault" };
    yield { id: 3, writes: [[0, 1]], ending: "fault" };
    throw new Error("no more pieces can be cut");
  }
  const { done, bytesOf } = jobOf(pieces());
  await expect(done).rejects.toMatchObject({ code: "INVALID_DATA", message: "piece 2" });
  expect([...bytesOf(0)]).toEqual([1, 1, 2]);
});

test("a worker that dies gives an error", async () => {
  await expect(jobOf([{ id: 1 }, { id: 2, ending: "death" }]).done).rejects.toThrow(/a worker thread died/);
});

test("behind a reader that has stopped, a worker stops too", async () => {
  let release;
  const released = new Promise((resolve) => {
    release = resolve;
  });
  const writes = Array.from({ length: 100 }, () => [0, CHUNK_BYTES]);
  const { done, writesDone } = jobOf([{ id: 1, writes }], { outputs: () => ({ write: () => released }) });
  while (writesDone() < CHUNKS_PER_WORKER) await sleep(20);
  await sleep(200);
  expect(writesDone()).toBe(CHUNKS_PER_WORKER);
  release();
  await done;
  expect(writesDone()).toBe(100);
});

test("a small file stays on one thread unless more are asked for", () => {
  expect([threadsFor(undefined, 1e6), threadsFor(3, 1e6), threadsFor(1, 1e12)]).toEqual([1, 3, 1]);
});

test("the calling thread takes the pieces of a large file while the workers start", async () => {
  const { done, results, writesDone } = jobOf([{ id: 1, writes: [[0, 1]] }], { bytes: 1e9 });
  await done;
  expect([results, writesDone()]).toEqual([[1], 0]);
});

test("by default a worker is started once the work proves long", async () => {
  const pieces = Array.from({ length: 4 }, (_, id) => ({ id, bytes: 1 }));
  let started = 0;
  const setup = () => ++started && new Int32Array(1);
  const work = ({ id }) => sleep(5, id);
  const { done, results } = jobOf(pieces, { areAskedFor: false, bytes: 1e9, threads: 2, setup, work });
  await done;
  expect([results, started]).toEqual([[0, 1, 2, 3], 1]);
});

test("by default no worker is started for work that is soon done, and its rest is not cut", async () => {
  function* pieces() {
    for (let id = 0; !(yield { id, bytes: 1e9 }); id++);
    yield { id: "the rest", bytes: 1 };
  }
  const { done, results } = jobOf(pieces(), { areAskedFor: false, bytes: 2e9 + 1, setup: expect.unreachable });
  await done;
  expect(results).toEqual([0, 1, "the rest"]);
});
