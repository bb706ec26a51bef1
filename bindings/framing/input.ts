// The bytes of a data file or a stream, as the readers of records ask for them.

import { checkBytes, isBytes, isObject, refuseArgument } from "../arguments.js";
import { fail } from "../errors.js";
import type { ReadFormat } from "./record-format.js";

/** All the bytes at once, a Blob, a Node stream, a web stream, or any other source of chunks. */
export type ByteSource =
  Uint8Array | Blob | AsyncIterable<Uint8Array> | Iterable<Uint8Array> | ReadableStream<Uint8Array>;

/** A regular file, which any thread can read at any offset. */
export interface SeekableFile {
  readonly size: number;
  /** Fills all of `target`. */
  readAt(target: Uint8Array, position: number): void;
  /** A reader of records calls this before each read, so that progress is shown and an abort is seen. */
  advance(bytes: number): Promise<void>;
}

/** Whoever made it closes it. */
export interface Source {
  /** For messages: a path, or "standard input". */
  readonly name?: string;
  readonly file?: SeekableFile;
  /** The files of a folder, in the order of their names. The folder itself cannot be read. */
  readonly parts?: readonly Source[];
  /** Plain arrays, each good until the next is asked for. Only with `file` can it be called twice, or with offsets. */
  chunks(start?: number, end?: number): AsyncIterable<Uint8Array>;
  /** The same bytes, where they can be read in any order. Of a file's Blob, only `size`, `slice` and `arrayBuffer` work. */
  blob?(): Blob;
  close(): Promise<void>;
}

const BLOB_CHUNK_BYTES = 1024 * 1024;

/** What is used of a Node stream. */
interface NodeStream {
  on(event: "error", listener: () => void): unknown;
  destroy(): unknown;
}

function isBlob(bytes: object): bytes is Blob {
  return "arrayBuffer" in bytes && "slice" in bytes && "size" in bytes;
}

function isNodeStream(bytes: object): bytes is NodeStream {
  return "on" in bytes && "destroy" in bytes;
}

/** A Node stream's error that comes before the first read would end the process. Once heard, it waits for that read. */
export function holdErrors(bytes: unknown): void {
  if (isObject(bytes) && isNodeStream(bytes)) bytes.on("error", () => {});
}

async function* chunksOfBlob(blob: Blob): AsyncGenerator<Uint8Array> {
  for (let at = 0; at < blob.size; at += BLOB_CHUNK_BYTES)
    yield new Uint8Array(await blob.slice(at, at + BLOB_CHUNK_BYTES).arrayBuffer());
}

async function* plainChunks(chunks: Iterable<unknown> | AsyncIterable<unknown>): AsyncGenerator<Uint8Array> {
  for await (const chunk of chunks) {
    const { buffer, byteOffset, length } = checkBytes(chunk, "each chunk of the stream");
    // A Buffer's `slice` would not copy.
    yield new Uint8Array(buffer, byteOffset, length);
  }
}

/** Not every browser's streams are iterable. */
function webSource(stream: ReadableStream<Uint8Array>): Source {
  let reader: ReadableStreamDefaultReader<Uint8Array> | undefined;
  async function* read(): AsyncGenerator<unknown> {
    reader = stream.getReader();
    for (let next = await reader.read(); !next.done; next = await reader.read()) yield next.value;
  }
  return { chunks: () => plainChunks(read()), close: () => (reader ?? stream).cancel().catch(() => {}) };
}

function iterableSource(iterable: Iterable<unknown> | AsyncIterable<unknown>): Source {
  const chunks = plainChunks(iterable);
  if (!isNodeStream(iterable))
    return { chunks: () => chunks, close: async () => void (await chunks.return(undefined)) };
  holdErrors(iterable);
  return { chunks: () => chunks, close: async () => void iterable.destroy() };
}

export function sourceOf(bytes: ByteSource): Source {
  if (isBytes(bytes)) return iterableSource([bytes]);
  if (isObject(bytes) || Array.isArray(bytes)) {
    if (isBlob(bytes)) return { ...iterableSource(chunksOfBlob(bytes)), blob: () => bytes };
    if ("getReader" in bytes) return webSource(bytes as ReadableStream<Uint8Array>);
    if (Symbol.asyncIterator in bytes || Symbol.iterator in bytes) return iterableSource(bytes as Iterable<unknown>);
  }
  return refuseArgument("the source", "bytes, a Blob, a stream or an iterable of chunks", bytes);
}

/** How much of the data, after its header, is kept for trying other formats on. */
export const HEAD_BYTES = 256 * 1024;

/** Offsets count from the start of the file. No method but `trailer` sees the trailer. */
export interface Input {
  /** Of a file, with its trailer. A stream has none. */
  readonly size?: number;
  /** The first bytes, as far as they have been seen. */
  readonly head: Uint8Array;
  readonly isHeadWhole: boolean;
  /** Of the next byte that `read` gives. */
  readonly position: number;
  /** A full batch is given at once, without waiting to learn whether it is the last. */
  readonly isEager: boolean;
  /** Waits for more of the head. Only before `select`. */
  widenHead(): Promise<void>;
  /** Confines reading to these offsets. */
  select(start: number, end: number): Promise<void>;
  /** Reads at least one byte, or none at the end. */
  read(into: Uint8Array): Promise<number>;
  hasMore(): Promise<boolean>;
  trailer(): Promise<Uint8Array>;
}

export function refuseMargins(size: number, { headerBytes = 0, trailerBytes = 0 }: ReadFormat): never {
  const needed = headerBytes + trailerBytes;
  const message = `the data has ${size} bytes, fewer than the ${needed} of its header and trailer`;
  return fail("RECORD_FORMAT", message, { offset: size });
}

/** Reads until `into` is full or the input ends. */
export async function readFully(input: Input, into: Uint8Array): Promise<number> {
  let filled = 0;
  while (filled < into.length) {
    const size = await input.read(into.subarray(filled));
    if (size === 0) break;
    filled += size;
  }
  return filled;
}
