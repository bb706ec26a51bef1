// Encodes a whole input of any format.

import { FigurativeError, faultsOf } from "../../errors.js";
import { CONTINUATION, FILE_MAGIC, ipcPieces } from "../../formats/arrow/messages.js";
import { type ByteSource, ChunkReader } from "../../formats/chunks.js";
import { PARQUET_MAGIC, ParquetSource } from "../../formats/parquet/reader.js";
import { startsWith } from "../../formats/text/text-encoding.js";
import { lineReaderOf, readTextHead } from "../../formats/text/text-input.js";
import type { Encoder, Outputs } from "./encoder.js";
import type { EncodeSettings, EncodeSummary } from "./options.js";

export interface Input {
  readonly chunks: ByteSource;
  /** The same bytes, where they can be read in any order. Without it, Parquet is held in memory whole. */
  readonly blob?: () => Promise<Blob> | Blob;
}

/** Parquet is unpacked in so many blocks at a time. */
const PARQUET_BLOCKS = 4;

/** Nothing for text, whose format only its characters show. */
export function binaryFormatOf(head: Uint8Array, { format }: EncodeSettings): "arrow" | "parquet" | undefined {
  if (format) return format === "arrow" || format === "parquet" ? format : undefined;
  if (startsWith(head, PARQUET_MAGIC) && head[4] < 0x20) return "parquet";
  return startsWith(head, [...FILE_MAGIC, 0]) || startsWith(head, CONTINUATION) ? "arrow" : undefined;
}

async function blobOf(reader: ChunkReader): Promise<Blob> {
  const parts: Blob[] = [];
  for await (const chunk of reader) parts.push(new Blob([chunk as Uint8Array<ArrayBuffer>]));
  return new Blob(parts);
}

/** Arrow's library is loaded only for the formats that need it. */
export async function arrowReaderOf(encoder: Encoder) {
  const { ArrowReader } = await import("../../formats/arrow/reader.js");
  return new ArrowReader(encoder);
}

export function parquetRowsOf(source: ParquetSource, group: number, encoder: Encoder): AsyncGenerator<Uint8Array> {
  return source.rowsOf(group, PARQUET_BLOCKS * encoder.capacity);
}

async function readParquet(blob: Blob, encoder: Encoder): Promise<void> {
  const reader = await arrowReaderOf(encoder);
  const source = await ParquetSource.open(blob);
  await reader.read(source.schema());
  for (const group of source.groupRows.keys()) {
    for await (const ipc of parquetRowsOf(source, group, encoder)) await reader.read(ipc);
  }
  source.close();
}

async function readAny(chunks: ChunkReader, { blob }: Input, encoder: Encoder): Promise<void> {
  const format = binaryFormatOf(await chunks.peek(8), encoder.settings);
  if (format === "parquet") return readParquet(await (blob ? blob() : blobOf(chunks)), encoder);
  if (format === "arrow") {
    const reader = await arrowReaderOf(encoder);
    for await (const ipc of ipcPieces(chunks)) await reader.read(ipc);
    return;
  }
  const { head, rows } = await readTextHead(chunks, encoder);
  return lineReaderOf(head, encoder).read(rows, head.csv?.firstLine ?? 1);
}

/** Names the input in each fault of reading it. One of writing names its own file. */
export async function inFile<Result>({ file }: EncodeSettings, work: () => Promise<Result>): Promise<Result> {
  try {
    return await work();
  } catch (error) {
    throw new FigurativeError(faultsOf(error).map((fault) => (fault.code === "IO" ? fault : { file, ...fault })));
  }
}

export async function encodeInput(input: Input, encoder: Encoder, outputs: Outputs): Promise<EncodeSummary> {
  const chunks = new ChunkReader(input.chunks);
  try {
    return await inFile(encoder.settings, () => encoder.run(outputs, () => readAny(chunks, input, encoder)));
  } finally {
    await chunks.close();
  }
}
