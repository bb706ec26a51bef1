// The head of a CSV or JSON Lines file, which says how all its rows are read, and the reader for those rows.

import type { Encoder } from "../../operations/encode/encoder.js";
import { onlyTypeOf } from "../../operations/encode/types.js";
import { ChunkReader } from "../chunks.js";
import { type CsvHead, readCsvHead } from "../csv/head.js";
import { CsvNames } from "../csv/header.js";
import { CsvReader } from "../csv/reader.js";
import { JsonReader } from "../jsonl/reader.js";
import { LINE_FEED, type LineReader, MAX_ROW_BYTES } from "./line-reader.js";
import { asUtf8, detectEncoding, type TextEncoding, transcoderOf } from "./text-encoding.js";

/** Plain data, with which any thread can read any of the rows. */
export interface TextHead {
  readonly encoding: TextEncoding;
  /** Nothing for JSON Lines. */
  readonly csv?: CsvHead;
}

const ENCODING_SAMPLE_BYTES = 256 * 1024;
const FORMAT_SAMPLE_BYTES = 4096;

function namesOf({ types, settings }: Encoder): CsvNames {
  return new CsvNames(types.list[onlyTypeOf(types, settings)].schema, settings);
}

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

/** Reads up to the first row, and returns the rest as UTF-8. */
export async function readTextHead(
  input: ChunkReader,
  encoder: Encoder,
): Promise<{ head: TextHead; rows: ChunkReader }> {
  const { settings, warn } = encoder;
  const encoding = detectEncoding(await input.peek(ENCODING_SAMPLE_BYTES), settings, warn);
  await input.read(encoding.markLength);
  const rows = new ChunkReader(asUtf8(input, await transcoderOf(encoding, settings.file)));
  const isJson = settings.format ? settings.format === "jsonl" : await looksLikeJson(rows);
  const csv = isJson ? undefined : await readCsvHead(rows, namesOf(encoder), settings, warn);
  encoder.lookForNotes(csv?.names ?? (await firstKeys(rows)));
  return { head: { encoding, csv }, rows };
}

export function lineReaderOf({ encoding, csv }: TextHead, encoder: Encoder): LineReader {
  if (!csv) return new JsonReader(encoder, encoding);
  return new CsvReader(encoder, encoding, csv, namesOf(encoder), onlyTypeOf(encoder.types, encoder.settings));
}
