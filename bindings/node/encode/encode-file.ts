// Encodes a file: on this thread, or in pieces on several.

import { FigurativeError } from "../../errors.js";
import { ChunkReader } from "../../formats/chunks.js";
import { ParquetSource } from "../../formats/parquet/reader.js";
import { type TextPiece, textPieces } from "../../formats/text/pieces.js";
import { readTextHead, type TextHead } from "../../formats/text/text-input.js";
import type { Output } from "../../framing/output.js";
import { kindOf, type RecordFormat } from "../../framing/record-format.js";
import type { Layout } from "../../layout/layout.js";
import { arrowReaderOf, binaryFormatOf, encodeInput, inFile } from "../../operations/encode/encode.js";
import { Encoder, type Outputs } from "../../operations/encode/encoder.js";
import {
  addSummary,
  type EncodeSettings,
  type EncodeSummary,
  emptySummary,
  sortWarnings,
} from "../../operations/encode/options.js";
import type { Progress } from "../data-file.js";
import { runPieces, threadsFor } from "../jobs/run-pieces.js";
import { InputFile } from "./input-file.js";

/** Plain data, from which a worker makes its own encoder. */
export interface EncodeJob {
  readonly path: string;
  /** The main one first. */
  readonly layouts: readonly Layout[];
  readonly format: RecordFormat;
  readonly settings: EncodeSettings;
}

export interface WorkerSetup extends EncodeJob {
  /** Nothing for Parquet. */
  readonly head?: TextHead;
}

/** Some lines of text, or a row group of Parquet. */
export type EncodePiece = (TextPiece | { readonly group: number; readonly rowsBefore: number }) & {
  readonly continues: boolean;
  /** How much of the file is done with it. */
  readonly done: number;
};

interface Cutting {
  readonly head?: TextHead;
  readonly pieces: Iterable<EncodePiece>;
}

/** A piece's records, which may be several times its text, should fit the buffers of its worker. */
const PIECE_BYTES = 2 * 1024 * 1024;
const LEAST_PIECES = 8;
/** Where their blocks end depends on all the records before. */
const BLOCKED_FORMATS = ["vb", "vbs"];

async function cutParquet(input: InputFile, size: number, encoder: Encoder): Promise<Cutting | undefined> {
  const source = await ParquetSource.open(input.blob());
  const { groupRows } = source;
  const schema = source.schema();
  source.close();
  await (await arrowReaderOf(encoder)).read(schema);
  let rows = 0;
  const pieces = groupRows.map((count, group) => {
    rows += count;
    return { group, rowsBefore: rows - count, continues: group > 0, done: (size * (group + 1)) / groupRows.length };
  });
  return pieces.length > 1 ? { pieces } : undefined;
}

/** Only in UTF-8 is a place in the text a place in the file. */
async function cutText(
  input: InputFile,
  size: number,
  chunks: ChunkReader,
  encoder: Encoder,
): Promise<Cutting | undefined> {
  const { head } = await readTextHead(chunks, encoder);
  const { encoding, csv } = head;
  if (encoding.name !== "utf-8") return undefined;
  const whole = { start: encoding.markLength + (csv?.length ?? 0), end: size, line: csv?.firstLine ?? 1 };
  const pieceBytes = Math.min(PIECE_BYTES, Math.ceil(size / LEAST_PIECES));
  function* pieces(): Generator<EncodePiece> {
    for (const piece of textPieces(input.readAt, whole, pieceBytes, csv, encoder.settings.backend)) {
      yield { ...piece, continues: piece.start > whole.start, done: piece.end };
    }
  }
  return { head, pieces: pieces() };
}

/** Nothing if the input cannot be cut. */
async function cut(input: InputFile, { format, settings }: EncodeJob, encoder: Encoder): Promise<Cutting | undefined> {
  const { size } = input;
  if (size === undefined || BLOCKED_FORMATS.includes(kindOf(format))) return undefined;
  const chunks = new ChunkReader(input.chunks());
  const binary = binaryFormatOf(await chunks.peek(8), settings);
  if (binary === "arrow") return undefined;
  const cutting = await (binary ? cutParquet(input, size, encoder) : cutText(input, size, chunks, encoder));
  // A note can tell of the framing of all the records after it.
  return encoder.isLossless ? undefined : cutting;
}

async function encodeOpen(input: InputFile, job: EncodeJob, outputs: Outputs, jobs?: number, progress?: Progress) {
  const encoder = new Encoder(job.layouts, job.format, job.settings);
  const threads = threadsFor(jobs, input.size ?? 0);
  const cutting = threads > 1 ? await inFile(job.settings, () => cut(input, job, encoder)) : undefined;
  if (!cutting) {
    const blob = input.size === undefined ? undefined : () => input.blob();
    return encodeInput({ chunks: input.chunks(progress), blob }, encoder, outputs);
  }
  const summary = emptySummary();
  addSummary(summary, encoder.summary);
  await runPieces<WorkerSetup, EncodePiece, EncodeSummary>({
    worker: "encode",
    threads,
    setup: { ...job, head: cutting.head },
    pieces: cutting.pieces,
    outputFor: (name) => outputs[name as "records" | "rejects"] as Output,
    onResult(result, { done }) {
      addSummary(summary, result);
      progress?.(done, input.size);
    },
  });
  return summary;
}

/** On some damage Parquet's library traps outside any promise, and the one that waits for it is never settled. */
function unlessPanic<Result>(file: string | undefined, work: Promise<Result>): Promise<Result> {
  return new Promise((resolve, reject) => {
    const message = "the input is not valid Parquet: its reader failed";
    const onUncaught = (error: Error): void =>
      reject(
        error instanceof WebAssembly.RuntimeError
          ? new FigurativeError([{ code: "INVALID_DATA", message, file }])
          : error,
      );
    process.once("uncaughtException", onUncaught);
    work.then(resolve, reject).finally(() => process.off("uncaughtException", onUncaught));
  });
}

export async function encodeFile(
  job: EncodeJob,
  outputs: Outputs,
  jobs?: number,
  progress?: Progress,
): Promise<EncodeSummary> {
  const input = new InputFile(job.path);
  try {
    const summary = await unlessPanic(job.settings.file, encodeOpen(input, job, outputs, jobs, progress));
    sortWarnings(summary);
    return summary;
  } finally {
    input.close();
  }
}
