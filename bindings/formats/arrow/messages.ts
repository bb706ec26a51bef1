// Reads Arrow IPC, as a stream or as a file, message by message, so that one record batch is in memory at a time.

import type { Warn } from "../../errors.js";
import { viewOf } from "../../kernel/operands.js";
import { type ChunkReader, type RandomAccess, startsWith } from "../chunks.js";
import { ARROW_MAGIC, CONTINUATION } from "../magic.js";
import { BatchDecoder, MAX_BODY_BYTES, type RecordBatch, refuseLargeBatch } from "./arrays.js";
import { type ArrowField, type BatchHeader, footerOf, type Message, messageOf, refuseArrow } from "./metadata.js";

const PREFIX_BYTES = 8;
/** The footer's length, and the magic. */
const TAIL_BYTES = 4 + ARROW_MAGIC.length;
/** The most that stands between the last message and the footer: an end mark, and padding. */
const MOST_GAP_BYTES = PREFIX_BYTES + 64;
const MAX_METADATA_BYTES = 64 * 1024 * 1024;

/** A schema, which comes before its batches, or one of those. A batch is good until the next is asked for. */
export type SchemaOrBatch = { readonly fields: readonly ArrowField[] } | RecordBatch;

function refuseJoined(): never {
  return refuseArrow("it is several files that were joined; give them as a folder, or encode each by itself");
}

function refuseCut(): never {
  return refuseArrow("it ends within a message");
}

/** Nothing at the end mark. */
async function readMessage(input: ChunkReader): Promise<Message | undefined> {
  const prefix = await input.read(PREFIX_BYTES);
  if (prefix.length < PREFIX_BYTES) refuseCut();
  if (!startsWith(prefix, CONTINUATION)) refuseArrow("a message does not start with FFFFFFFF");
  const size = viewOf(prefix).getUint32(4, true);
  if (size > MAX_METADATA_BYTES) refuseArrow("a message's metadata is too long");
  const metadata = await input.read(size);
  if (metadata.length < size) refuseCut();
  const message = size > 0 ? messageOf(metadata) : undefined;
  return message && message.bodyLength > MAX_BODY_BYTES ? refuseLargeBatch() : message;
}

export async function readSchema(input: ChunkReader): Promise<ArrowField[]> {
  const message = await readMessage(input);
  return message?.kind === "schema" ? message.fields : refuseArrow("it does not start with a schema");
}

/**
 * The batches up to the end mark. Returns whether there was one. Polars writes its dictionaries after the batches that
 * use them, which then have to wait.
 */
export async function* readBatches(
  input: ChunkReader,
  fields: readonly ArrowField[],
): AsyncGenerator<RecordBatch, boolean> {
  const decoder = new BatchDecoder(fields);
  const waiting: [BatchHeader, Uint8Array][] = [];
  let room: Uint8Array = new Uint8Array(0);
  let hasEndMark = false;
  while (!hasEndMark && !(await input.isAtEnd())) {
    const message = await readMessage(input);
    hasEndMark = !message;
    if (!message) continue;
    if (message.kind === "schema") refuseArrow("a stream that was cut short is followed by another");
    const isKept = message.kind === "dictionary" || !decoder.hasAllDictionaries;
    const { bodyLength } = message;
    const fits = !isKept && bodyLength <= room.length;
    const body = fits
      ? room.subarray(0, await input.readInto(room.subarray(0, bodyLength)))
      : await input.read(bodyLength);
    if (body.length < bodyLength) refuseCut();
    if (!fits && !isKept) room = body;
    if (message.kind === "dictionary") decoder.addDictionary(message, body);
    else waiting.push([message.batch, body]);
    if (decoder.hasAllDictionaries) for (const batch of waiting.splice(0)) yield decoder.decode(...batch);
  }
  for (const batch of waiting) yield decoder.decode(...batch);
  return hasEndMark;
}

/** The length of the footer, from the last bytes of a file. */
function footerLength(tail: Uint8Array): number {
  const isWhole = tail.length === TAIL_BYTES && startsWith(tail.subarray(4), ARROW_MAGIC);
  return isWhole ? viewOf(tail).getUint32(0, true) : refuseArrow("it does not end in ARROW1; is it cut short?");
}

async function* readByFooter(file: RandomAccess): AsyncGenerator<SchemaOrBatch> {
  const tailAt = Math.max(0, file.size - TAIL_BYTES);
  const length = footerLength(await file.read(tailAt, file.size));
  if (length > Math.min(tailAt, MAX_METADATA_BYTES)) refuseArrow("its footer is longer than the file");
  const { fields, messages } = footerOf(await file.read(tailAt - length, tailAt));
  const end = messages.reduce((last, [offset, metadata, body]) => Math.max(last, offset + metadata + body), 0);
  if (end > tailAt - length) refuseArrow("a message lies outside the file");
  // With no batch, only the schema stands before the footer, which holds it too.
  if (tailAt - length - (end || length + MOST_GAP_BYTES) > MOST_GAP_BYTES) refuseJoined();
  yield { fields };
  const decoder = new BatchDecoder(fields);
  for (const [offset, metadataLength, bodyLength] of messages) {
    if (metadataLength + bodyLength > MAX_BODY_BYTES) refuseLargeBatch();
    const bytes = await file.read(offset, offset + metadataLength + bodyLength);
    // Before Arrow 0.15 a message started with its length.
    const message = messageOf(bytes.subarray(startsWith(bytes, CONTINUATION) ? PREFIX_BYTES : 4, metadataLength));
    if (message.kind === "schema") refuseArrow("its footer takes the schema for a record batch");
    if (message.kind === "dictionary") decoder.addDictionary(message, bytes.slice(metadataLength));
    else yield decoder.decode(message.batch, bytes.subarray(metadataLength));
  }
}

/** Some writers put a file's schema only in its footer. */
async function hasSchemaFirst(input: ChunkReader): Promise<boolean> {
  const prefix = (await input.peek(2 * PREFIX_BYTES)).subarray(PREFIX_BYTES);
  const size =
    prefix.length === PREFIX_BYTES && startsWith(prefix, CONTINUATION) ? viewOf(prefix).getUint32(4, true) : 0;
  if (size === 0 || size > MAX_METADATA_BYTES) return false;
  return messageOf((await input.peek(2 * PREFIX_BYTES + size)).subarray(2 * PREFIX_BYTES)).kind === "schema";
}

async function* readFileInOrder(input: ChunkReader): AsyncGenerator<SchemaOrBatch> {
  await input.read(PREFIX_BYTES);
  const fields = await readSchema(input);
  yield { fields };
  yield* readBatches(input, fields);
  const rest = await input.read(MAX_METADATA_BYTES);
  if (!(await input.isAtEnd())) refuseJoined();
  if (rest.length - TAIL_BYTES - footerLength(rest.subarray(-TAIL_BYTES)) > MOST_GAP_BYTES) refuseJoined();
}

/** `file` is the same bytes, where they can be read in any order. */
export async function* readIpc(
  input: ChunkReader,
  file: RandomAccess | undefined,
  warn: Warn,
): AsyncGenerator<SchemaOrBatch> {
  if (startsWith(await input.peek(PREFIX_BYTES), ARROW_MAGIC)) {
    return yield* !file && (await hasSchemaFirst(input))
      ? readFileInOrder(input)
      : readByFooter(file ?? (await input.whole()));
  }
  // Streams that were joined are read one after another.
  do {
    const fields = await readSchema(input);
    yield { fields };
    if (yield* readBatches(input, fields)) continue;
    warn({ code: "NONCONFORMING", message: "the Arrow stream lacks its end mark, so its last rows may be missing" });
  } while (!(await input.isAtEnd()));
}
