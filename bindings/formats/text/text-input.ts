// Opens a file of CSV or JSON Lines: its head says how all its rows are read.

import type { Source } from "../../framing/input.js";
import { ChunkReader } from "../chunks.js";
import { isNotes } from "../column-finder.js";
import { readCsvHead } from "../csv/head.js";
import { CsvReader } from "../csv/reader.js";
import { JsonReader } from "../jsonl/reader.js";
import type { RowFile, RowRequest, RowTarget } from "../rows.js";
import { lineRanges } from "./line-ranges.js";
import { LINE_FEED, type LineReader, MAX_ROW_BYTES } from "./line-reader.js";
import { asUtf8, detectEncoding, transcoderOf } from "./text-encoding.js";

const ENCODING_SAMPLE_BYTES = 256 * 1024;
const FORMAT_SAMPLE_BYTES = 4096;

async function looksLikeJson(text: ChunkReader): Promise<boolean> {
  return /^\s*(\[\s*)?\{/.test(new TextDecoder().decode(await text.peek(FORMAT_SAMPLE_BYTES)));
}

/** The keys that start with `_`, in the first lines of JSON Lines. Within a string, these quotes would be escaped. */
async function firstKeys(text: ChunkReader): Promise<string[]> {
  const start = await text.peek(ENCODING_SAMPLE_BYTES);
  const hasWholeLine = start.length < ENCODING_SAMPLE_BYTES || start.includes(LINE_FEED);
  const sample = new TextDecoder().decode(hasWholeLine ? start : await text.peek(MAX_ROW_BYTES));
  return [...new Set(sample.match(/(?<=[{,]\s?")_\w+(?="\s?:)/g))];
}

/** `input` has the source's bytes. */
export async function openText(
  input: ChunkReader,
  source: Source,
  format: "csv" | "jsonl" | undefined,
  request: RowRequest,
): Promise<RowFile> {
  const { options } = request;
  const encoding = detectEncoding(await input.peek(ENCODING_SAMPLE_BYTES), request);
  await input.read(encoding.markLength);
  const rows = new ChunkReader(asUtf8(input, await transcoderOf(encoding)));
  const isJson = format ? format === "jsonl" : await looksLikeJson(rows);
  const csv = isJson ? undefined : await readCsvHead(rows, source.name, request);
  const hasNotes =
    options.lossless ||
    (csv ? csv.columns.includes("notes") : (await firstKeys(rows)).some((key) => isNotes(key, request)));
  const [start, first] = [encoding.markLength + (csv?.length ?? 0), csv?.firstLine ?? 1];
  const readerFor = (target: RowTarget): LineReader =>
    csv ? new CsvReader(target, encoding, hasNotes, csv) : new JsonReader(target, encoding, hasNotes);
  const { file } = source;
  // Only in UTF-8 is a place in the text a place in the file.
  const canCut = file && encoding.name === "utf-8" && !csv?.hasBackslashes;
  let reader: LineReader | undefined;
  return {
    blocks(target, range) {
      reader ??= readerFor(target);
      if (!range) return reader.blocks(rows, first);
      return reader.blocks(new ChunkReader(source.chunks(range.start, range.start + range.bytes)), range.first);
    },
    hasNotes,
    ranges: canCut
      ? () => lineRanges(file, { start, first, bytes: file.size - start }, csv, options.backend ?? "auto")
      : undefined,
  };
}
