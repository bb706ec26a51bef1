// Cuts Arrow IPC, as a stream or as a file, into its messages, so that only one record batch is in memory at a time.

import { joinBytes } from "../../encoding/charset.js";
import { fail } from "../../errors.js";
import { viewOf } from "../../kernel/operands.js";
import type { ChunkReader } from "../chunks.js";
import { startsWith } from "../text/text-encoding.js";

/** "ARROW1" */
export const FILE_MAGIC = [0x41, 0x52, 0x52, 0x4f, 0x57, 0x31];
export const CONTINUATION = [0xff, 0xff, 0xff, 0xff];
const PADDED_MAGIC_BYTES = 8;
const MAX_METADATA_BYTES = 64 * 1024 * 1024;
const MAX_BODY_BYTES = 2 ** 31 - MAX_METADATA_BYTES - 16;

/** The kinds of message, and the fields of the FlatBuffers tables `Message` and `DictionaryBatch`. */
const [SCHEMA, DICTIONARY, RECORD_BATCH] = [1, 2, 3];
const [KIND_FIELD, HEADER_FIELD, BODY_LENGTH_FIELD] = [1, 2, 3];
const [DICTIONARY_ID_FIELD, IS_DELTA_FIELD] = [0, 2];

interface Message {
  readonly kind: number;
  readonly bytes: Uint8Array;
  /** Of a dictionary. */
  readonly id?: bigint;
  readonly isDelta?: boolean;
}

export function refuseArrow(reason: string): never {
  return fail("INVALID_DATA", `the input is not valid Arrow IPC: ${reason}`);
}

/** Where a field of a FlatBuffers table is, or 0 if the table lacks it. */
function fieldAt(view: DataView, table: number, field: number): number {
  const offsets = table - view.getInt32(table, true);
  const slot = 4 + 2 * field;
  const offset = slot < view.getUint16(offsets, true) ? view.getUint16(offsets + slot, true) : 0;
  return offset && table + offset;
}

function describe(metadata: Uint8Array): Omit<Message, "bytes"> & { bodyLength: number } {
  const view = viewOf(metadata);
  const wordAt = (at: number): bigint => (at ? view.getBigUint64(at, true) : 0n);
  const byteAt = (at: number): number => at && view.getUint8(at);
  try {
    const root = view.getUint32(0, true);
    const kind = byteAt(fieldAt(view, root, KIND_FIELD));
    const bodyLength = Number(wordAt(fieldAt(view, root, BODY_LENGTH_FIELD)));
    if (kind !== DICTIONARY) return { kind, bodyLength };
    const pointer = fieldAt(view, root, HEADER_FIELD);
    const header = pointer + view.getUint32(pointer, true);
    const id = wordAt(fieldAt(view, header, DICTIONARY_ID_FIELD));
    return { kind, bodyLength, id, isDelta: byteAt(fieldAt(view, header, IS_DELTA_FIELD)) !== 0 };
  } catch {
    return refuseArrow("a message's metadata is damaged");
  }
}

class MessageReader {
  private buffer = new Uint8Array(0);

  constructor(private readonly input: ChunkReader) {}

  /** Nothing at the end. Its bytes are good until the next call. */
  async next(): Promise<Message | undefined> {
    const prefix = await this.input.read(8);
    if (prefix.length === 0) return undefined;
    if (prefix.length < 8) refuseArrow("it ends within a message");
    if (!startsWith(prefix, CONTINUATION)) refuseArrow("a message does not start with FFFFFFFF");
    const size = viewOf(prefix).getUint32(4, true);
    if (size === 0) return undefined;
    if (size > MAX_METADATA_BYTES) refuseArrow("a message's metadata is too long");
    const metadata = await this.input.read(size);
    if (metadata.length < size) refuseArrow("it ends within a message");
    const { bodyLength, ...message } = describe(metadata);
    if (bodyLength > MAX_BODY_BYTES)
      fail("LIMIT_EXCEEDED", "a record batch is of about 2 GiB or more; write smaller ones");
    const length = prefix.length + size + bodyLength;
    if (this.buffer.length < length) this.buffer = new Uint8Array(Math.min(2 ** 31, Math.ceil(1.25 * length)));
    const bytes = this.buffer.subarray(0, length);
    bytes.set(prefix);
    bytes.set(metadata, prefix.length);
    if ((await this.input.readInto(bytes.subarray(length - bodyLength))) < bodyLength)
      refuseArrow("it ends within a message");
    return { ...message, bytes };
  }
}

async function wholeFile(start: Uint8Array[], input: ChunkReader): Promise<Uint8Array> {
  for await (const chunk of input) start.push(chunk.slice());
  return joinBytes(start);
}

async function startsWithSchema(input: ChunkReader): Promise<boolean> {
  const head = await input.peek(8);
  const size = startsWith(head, CONTINUATION) && head.length === 8 ? viewOf(head).getUint32(4, true) : 0;
  if (size === 0 || size > MAX_METADATA_BYTES) return false;
  return describe((await input.peek(8 + size)).subarray(8)).kind === SCHEMA;
}

async function* batchesOf(reader: MessageReader): AsyncGenerator<Uint8Array[]> {
  const schema = ((await reader.next()) as Message).bytes.slice();
  let dictionaries: Message[] = [];
  yield [schema];
  for (let message = await reader.next(); message; message = await reader.next()) {
    const { kind, bytes, id, isDelta } = message;
    if (kind === RECORD_BATCH) yield [schema, ...dictionaries.map((dictionary) => dictionary.bytes), bytes];
    else if (kind !== DICTIONARY) refuseArrow("it has a message that is neither a dictionary nor a record batch");
    else
      dictionaries = [
        ...dictionaries.filter((other) => isDelta || other.id !== id),
        { ...message, bytes: bytes.slice() },
      ];
  }
}

/** Each is a stream of its own: the schema, the dictionaries so far and one record batch; or else a whole file. */
export async function* ipcPieces(input: ChunkReader): AsyncGenerator<Uint8Array[] | Uint8Array> {
  const reader = new MessageReader(input);
  if (startsWith(await input.peek(PADDED_MAGIC_BYTES), FILE_MAGIC)) {
    const magic = await input.read(PADDED_MAGIC_BYTES);
    // Some writers put a file's schema only in its footer.
    if (!(await startsWithSchema(input))) return yield await wholeFile([magic], input);
    yield* batchesOf(reader);
    if ((await input.peek(1)).length === 0) refuseArrow("the file ends before its footer");
    return;
  }
  // Streams that were joined are read one after another.
  do {
    if (!(await startsWithSchema(input))) refuseArrow("it does not start with a schema");
    yield* batchesOf(reader);
  } while ((await input.peek(1)).length > 0);
}
