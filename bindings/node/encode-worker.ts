// A thread that encodes pieces of a file.

import { withCodePages } from "../encoding/load-pages.js";
import { ChunkReader } from "../formats/chunks.js";
import { ParquetSource } from "../formats/parquet/reader.js";
import { lineReaderOf, type TextHead } from "../formats/text/text-input.js";
import { loadLayout } from "../layout/schema.js";
import { arrowReaderOf, inFile, parquetRowsOf } from "../operations/encode/encode.js";
import { Encoder } from "../operations/encode/encoder.js";
import type { EncodeSummary } from "../operations/encode/options.js";
import type { EncodePiece, WorkerSetup } from "./encode/encode-file.js";
import { InputFile } from "./encode/input-file.js";
import { servePieces } from "./jobs/serve-pieces.js";

type ReadPiece = (piece: EncodePiece) => Promise<void>;

function textReader(input: InputFile, head: TextHead, encoder: Encoder): ReadPiece {
  const reader = lineReaderOf(head, encoder);
  return async (piece) => {
    if ("line" in piece) await reader.read(new ChunkReader(input.range(piece.start, piece.end)), piece.line);
  };
}

async function parquetReader(input: InputFile, encoder: Encoder): Promise<ReadPiece> {
  const [reader, source] = await Promise.all([arrowReaderOf(encoder), ParquetSource.open(input.blob())]);
  return async (piece) => {
    if (!("group" in piece)) return;
    reader.rows = piece.rowsBefore;
    await reader.read(source.schema());
    for await (const ipc of parquetRowsOf(source, piece.group, encoder)) await reader.read(ipc);
  };
}

servePieces<WorkerSetup, EncodePiece, EncodeSummary>(async ({ path, layouts, format, settings, head }) => {
  const encoder = new Encoder(await withCodePages(() => layouts.map(loadLayout)), format, settings);
  const input = new InputFile(path);
  const read = head ? textReader(input, head, encoder) : await parquetReader(input, encoder);
  return (piece, open) => {
    const outputs = { records: open("records"), rejects: open("rejects"), continues: piece.continues };
    return inFile(settings, () => encoder.run(outputs, () => read(piece)));
  };
});
