// What an operation is to the two drivers: stream.ts here, which runs it on a stream, and node/, on files and threads.

import type { Checks } from "../arguments.js";
import { addWarning, advise, type Diagnostic, fail, type Warn } from "../errors.js";
import type { Source } from "../framing/input.js";
import type { Output } from "../framing/output.js";
import type { Layout } from "../layout/layout.js";
import type { DataFile } from "../source/fellow-records.js";

/** What a driver adds to an operation's options. */
export interface Setup {
  /** The main record, then the other level 01s that `types` may name or, with no types, that the data holds. */
  readonly layouts: readonly Layout[];
  /** The FD that they stand under. */
  readonly dataFile?: DataFile;
  /** Only on files. Each thread has its own. */
  readonly scratch?: Scratch;
}

/** Temporary files, known by numbers that the calling thread can use for those of any thread. */
export interface Scratch {
  /** On a worker, it can be called only once, and only by a job that `spills`. */
  create(): number;
  write(file: number, bytes: Uint8Array, position: number): void;
  /** Fills all of `target`. */
  read(file: number, target: Uint8Array, position: number): void;
  /** Frees all the others. */
  keepOnly(file: number): void;
}

/** Where a job puts all that it makes. On a worker, it reaches the calling thread in the order of the pieces. */
export interface Sink {
  /** By its index in the job's `outputs`. */
  output(index?: number): Output;
  /** Takes records or rows that are left out, as plain data. */
  reject(rejected: readonly object[]): Promise<void>;
  /** The driver adds up the counts, sorts the warnings and puts them in the summary, or reports them on failure. */
  readonly warn: Warn;
}

/** A part of the source that one thread can work on by itself. Plain data. */
export interface Piece {
  /** How much of the source it stands for, by which progress is shown. */
  readonly bytes: number;
}

/** An operation with its options settled. Each thread makes its own, and calls `run` for one piece after another. */
export interface Job<Cut extends Piece, Result, Summary> {
  /** For each output, the type whose records it takes. One with no name takes all, and that is the default. */
  readonly outputs?: readonly (string | undefined)[];
  /** Its pieces go through `scratch`, where one thread might do without. */
  readonly spills?: boolean;
  /**
   * On the calling thread, and only for a file or a folder. Nothing means that it cannot be cut. `next(true)` says that
   * no other thread will help, so that all the rest may be one piece.
   */
  pieces?(source: Source, threads: number): Promise<Iterable<Cut> | AsyncIterable<Cut> | undefined>;
  /** Works on a piece, or with none on the whole source. The result is plain data. */
  run(source: Source, piece: Cut | undefined, sink: Sink): Promise<Result>;
  /** On the calling thread. No piece's output is written until its result is asked for, so a head can go first. */
  finish(results: AsyncIterable<Result>, sink: Sink): Promise<Summary>;
}

export interface Operation<Options, Cut extends Piece, Result, Summary> {
  /** The drivers check the options with these, and add `layouts`, `onReject` and what files need. */
  checks(): Checks<Options>;
  /** Refuses all that it can before any data is read. The settings are plain data, which a worker is sent. */
  prepare(settings: Options & Setup): Job<Cut, Result, Summary> | Promise<Job<Cut, Result, Summary>>;
}

/** Rejects must go somewhere, and be asked for. `taker` is the option that takes them. */
export function checkRejects({ onInvalid }: { readonly onInvalid?: unknown }, taker: string, isTaken: boolean): void {
  if (onInvalid === "reject" && !isTaken)
    fail("INVALID_ARGUMENT", advise`${{ onInvalid: null }} reject needs ${{ [taker]: null }}`);
  if (onInvalid !== "reject" && isTaken)
    fail("INVALID_ARGUMENT", advise`${{ [taker]: null }} goes with ${{ onInvalid: null }} reject`);
}

/** Gives each line of the output of rejects to a caller's function. */
export function rejectsTo(onReject: (rejected: never) => unknown): Output {
  const decoder = new TextDecoder();
  let rest = "";
  return {
    async write(bytes) {
      const lines = (rest + decoder.decode(bytes, { stream: true })).split("\n");
      rest = lines.pop() as string;
      for (const line of lines) await onReject(JSON.parse(line) as never);
    },
  };
}

/** The results of a job that is not cut into pieces. */
export async function* wholeResult<Result>(
  job: Job<Piece, Result, unknown>,
  source: Source,
  sink: Sink,
): AsyncGenerator<Result> {
  yield await job.run(source, undefined, sink);
}

/** A summary as a driver gives it. */
export type Reported<Summary> = Summary & { warnings: Diagnostic[] };

/** Adds each number of `part` to the one with the same key in `total`, also in the objects and lists within. */
export function addCounts<Counts extends object>(total: Counts, part: Counts): Counts {
  const sums = total as Record<string, unknown>;
  for (const [key, value] of Object.entries(part)) {
    const sum = sums[key];
    if (typeof value === "number") sums[key] = ((sum as number | undefined) ?? 0) + value;
    else if (typeof sum === "object" && sum && value) addCounts(sum, value);
    else sums[key] ??= value;
  }
  return total;
}

/** The `finish` of a job whose results are counts. There is always one result at least. */
export async function sumOf<Counts extends object>(
  results: AsyncIterable<Counts>,
  add: (total: Counts, part: Counts) => Counts = addCounts,
): Promise<Counts> {
  let total: Counts | undefined;
  for await (const part of results) total = total ? add(total, part) : part;
  return total as Counts;
}

/** The index by which a driver knows the output of rejects, which is JSON Lines. */
export const REJECTS = -1;

export function sinkOf(output: (index: number) => Output, warnings: Diagnostic[]): Sink {
  return {
    output: (index = 0) => output(index),
    async reject(rejected) {
      const lines = rejected.map((one) => `${JSON.stringify(one)}\n`).join("");
      if (lines) await output(REJECTS).write(new TextEncoder().encode(lines));
    },
    warn: (warning) => addWarning(warnings, warning),
  };
}

/** Into an order that does not depend on how the source was cut: those about all the data, then by first place. */
export function sortWarnings(warnings: Diagnostic[]): Diagnostic[] {
  const placeOf = ({ record, line, count }: Diagnostic): number =>
    record ?? line ?? (count === undefined ? -1 : Number.MAX_SAFE_INTEGER);
  const wordsOf = ({ item, message }: Diagnostic): string => `${item} ${message}`;
  return warnings.sort((left, right) => placeOf(left) - placeOf(right) || (wordsOf(left) < wordsOf(right) ? -1 : 1));
}
