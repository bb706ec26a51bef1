// Runs a command's work on the pieces of a data file, on worker threads.

import { addWarning, type Diagnostic, FigurativeError } from "../../errors.js";
import type { FrameOptions } from "../../framing/frames.js";
import type { Output } from "../../framing/output.js";
import { parseRange } from "../../framing/range.js";
import { FileInput, refuseReading } from "../../framing/read-frames.js";
import { type Piece, type PieceSize, piecesOf } from "../../framing/split.js";
import type { Layout } from "../../layout/layout.js";
import type { Schema } from "../../layout/schema.js";
import type { Progress } from "../data-file.js";
import { openSource } from "../file-source.js";
import { runPieces } from "./run-pieces.js";

/** A piece's output has to fit the chunks that its worker may hold while it waits for its turn. */
const WRITING_PIECE_BYTES = 8 * 1024 * 1024;
const READING_PIECE_BYTES = 64 * 1024 * 1024;
/** Several, so that the threads end at about the same time. */
const PIECES_PER_THREAD = 4;

export interface DataSetup<Setup> {
  readonly path: string;
  readonly layout: Layout;
  readonly options: FrameOptions;
  readonly setup: Setup;
}

/** A piece's warnings count even if it fails, as they do on one thread. */
export type DataResult<Result> = { readonly warnings: readonly Diagnostic[] } & (
  | { readonly result: Result }
  | { readonly faults: readonly Diagnostic[] }
);

export interface DataWork<Setup, Result> {
  /** The name of a file NAME-worker.ts in node/, which calls `serveData`. */
  readonly worker: string;
  /** Plain data, as are the results. */
  readonly setup: Setup;
  /** It must give the same output for the same name. */
  readonly outputFor?: (name: string) => Output;
  /** Called in the pieces' order. `false` ends the work early. */
  readonly onResult: (result: Result) => unknown;
  /** Pieces end where the index of a record is a multiple of this. They may then end inside a block. */
  readonly records?: number;
}

export interface DataFile {
  readonly path: string;
  readonly schema: Schema;
  readonly options: FrameOptions;
  /** Of the file, or of its range. */
  readonly bytes: number;
}

async function* piecesOfFile({ path, schema, options }: DataFile, size: PieceSize): AsyncGenerator<Piece> {
  const source = openSource(path);
  try {
    if (source.file) yield* piecesOf(new FileInput(source.file, options), schema, options, size);
  } catch (error) {
    refuseReading(error, source);
  } finally {
    await source.close();
  }
}

/** The batches' warnings are added to `warnings`. */
export function runDataPieces<Setup, Result>(
  file: DataFile,
  { worker, setup, outputFor, onResult, records }: DataWork<Setup, Result>,
  threads: number,
  warnings: Diagnostic[],
  progress: Progress,
): Promise<void> {
  const { path, schema, options } = file;
  const most = outputFor ? WRITING_PIECE_BYTES : READING_PIECE_BYTES;
  const bytes = Math.max(1, Math.min(most, Math.ceil(file.bytes / (PIECES_PER_THREAD * threads))));
  let done = 0;
  return runPieces<DataSetup<Setup>, Piece, DataResult<Result>>({
    worker,
    threads,
    setup: { path, layout: schema.layout, options, setup },
    pieces: piecesOfFile(file, records ? { records } : { bytes }),
    outputFor,
    onResult(outcome, { range }) {
      for (const warning of outcome.warnings) addWarning(warnings, warning);
      if ("faults" in outcome) throw new FigurativeError(outcome.faults);
      const { start, end } = parseRange(range);
      done += end - start;
      progress(done, file.bytes);
      return onResult(outcome.result);
    },
  });
}
