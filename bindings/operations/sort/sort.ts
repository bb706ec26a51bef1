// The operation `sort`: sorts records of any number, stably, within a limit on memory, or checks their order.

import { checkBoolean, checkedLater, listOf, refuseArgument } from "../../arguments.js";
import type { SortKey } from "../../batch/sort.js";
import { advise, fail } from "../../errors.js";
import { emptyBatch } from "../../framing/batch-views.js";
import { BATCH_BYTES } from "../../framing/frames.js";
import { type Job, type Operation, type Scratch, sumOf } from "../operation.js";
import { type ReaderOptions, type RecordPiece, RecordReader, readChecks } from "../record-reader.js";
import { checkOrder, type SortCounts } from "./check-order.js";
import { collectRuns, type Framing, joinFraming, NO_FRAMING, storeRun } from "./collect-runs.js";
import { RunBuilder, type SortSettings } from "./run-builder.js";
import { RunWriter, readerOfChunks, type StoredRun } from "./stored-runs.js";
import { fewEnoughRuns, writeSorted } from "./write-sorted.js";

const MIB = 1024 * 1024;
/** What Node and the buffers for reading and writing take, and what each worker thread adds. */
const PROCESS_BYTES = 100 * MIB;
const THREAD_BYTES = 40 * MIB;
/** Each piece makes one run at least, and few runs merge sooner. */
const PIECE_BYTES = 64 * MIB;
const MOST_MEMORY_BY_DEFAULT = 2048 * MIB;

/** How records are sorted. */
export interface SortOptions extends ReaderOptions {
  /** The most significant first. Records with equal keys keep their order. */
  readonly keys: readonly SortKey[];
  /** Only finds the first record that is out of order. */
  readonly check?: boolean;
  /** The most for the whole process, in bytes or as text such as "512M". By default a quarter of the machine's, up to 2 GiB. */
  readonly memory?: number | string;
}

type SortPiece = RecordPiece & { readonly threads: number };

interface Runs {
  readonly framing: Framing;
  /** None if all the records are still in the calling thread's memory. */
  readonly runs: readonly StoredRun[];
}

function bytesOf(size: unknown, name: string): number {
  const [, amount, unit] = /^(\d+(?:\.\d+)?) ?([KMGT]?)(?:I?B)?$/.exec(String(size).toUpperCase()) ?? [];
  if (amount === undefined) refuseArgument(name, "a size such as 512M or 2G", size);
  const bytes = Math.floor(Number(amount) * 1024 ** ["", ..."KMGT"].indexOf(unit));
  return bytes < MIB ? refuseArgument(name, "at least 1M", size) : bytes;
}

/** A limit too small for the process itself cannot be kept, and still gets runs of a size that follows it. */
function budgetOf(memory: number, threads: number): number {
  const budget = Math.max(memory - PROCESS_BYTES - (threads - 1) * THREAD_BYTES, memory / 4);
  // A part is kept for the merge's buffers, since the runs' memory may not be freed by then.
  return Math.floor((7 / 8) * budget);
}

function sortJob(
  reader: RecordReader,
  settings: SortSettings,
  memory: number,
  scratch?: Scratch,
): Job<SortPiece, Runs, SortCounts> {
  const scratchFiles = (): Scratch => scratch ?? fail("LIMIT_EXCEEDED", "the records do not fit in memory");
  let builder: RunBuilder | undefined;
  let writer: RunWriter | undefined;
  return {
    spills: true,
    async pieces(source, threads) {
      const pieces = await reader.pieces(source, threads, { most: PIECE_BYTES });
      async function* shared(all: AsyncIterable<RecordPiece>): AsyncGenerator<SortPiece> {
        for await (const piece of all) yield { ...piece, threads };
      }
      return pieces && shared(pieces);
    },
    async run(source, piece, sink) {
      const threads = piece?.threads ?? 1;
      builder ??= new RunBuilder({ ...settings, budget: Math.floor(budgetOf(memory, threads) / threads) });
      const own = builder;
      const spill = (): void => {
        writer ??= new RunWriter(scratchFiles());
        storeRun(own, writer);
      };
      const framing = await collectRuns(reader.frames(source, piece, sink.warn), own, spill);
      if (piece || writer) spill();
      return { framing, runs: writer?.runs.splice(0) ?? [] };
    },
    async finish(results, sink) {
      const stored: StoredRun[] = [];
      let framing = NO_FRAMING;
      for await (const result of results) {
        framing = joinFraming(framing, result.framing);
        stored.push(...result.runs);
      }
      const readers =
        builder && stored.length === 0
          ? [readerOfChunks(builder.drain())]
          : fewEnoughRuns(stored, scratchFiles(), settings, framing);
      builder = undefined;
      await writeSorted(readers, framing, settings, {
        output: sink.output(),
        schema: reader.schema,
        format: reader.options,
      });
      return { records: framing.count };
    },
  };
}

export const sorting: Operation<SortOptions, SortPiece, Runs | SortCounts, SortCounts> = {
  checks: () => ({
    ...readChecks(),
    keys: listOf(checkedLater<SortKey>),
    check: checkBoolean,
    memory: bytesOf,
  }),
  prepare(settings) {
    const { keys, check, backend = "auto", scratch } = settings;
    const memory = bytesOf(settings.memory ?? MOST_MEMORY_BY_DEFAULT, "options.memory");
    if (!keys) fail("INVALID_ARGUMENT", advise`say what to sort by, with ${{ keys: null }}`);
    // A run holds at least one batch, so a small limit on memory needs small batches.
    const reader = new RecordReader({ batchBytes: BATCH_BYTES, ...settings });
    const { width } = emptyBatch(reader.schema).sortKeys(keys);
    if (!check) return sortJob(reader, { keys, width, backend, budget: budgetOf(memory, 1) }, memory, scratch);
    return {
      outputs: [],
      run: (source, _, sink) => checkOrder(reader.frames(source, undefined, sink.warn), keys, width),
      finish: (results) => sumOf(results as AsyncIterable<SortCounts>),
    };
  },
};
