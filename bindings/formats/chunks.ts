// Reads a source by sizes of the reader's choosing: in order, or where it can be, in any order.

import type { Source } from "../framing/input.js";

/** Bytes that can be read in any order. */
export interface RandomAccess {
  readonly size: number;
  read(start: number, end: number): Promise<Uint8Array>;
}

const FIRST_READ_BYTES = 32 * 1024;

export function startsWith(bytes: Uint8Array, start: readonly number[]): boolean {
  return start.every((byte, at) => bytes[at] === byte);
}

function accessTo(blob: Blob): RandomAccess {
  return { size: blob.size, read: async (start, end) => new Uint8Array(await blob.slice(start, end).arrayBuffer()) };
}

export function randomAccessTo(source: Source): RandomAccess | undefined {
  const { file } = source;
  if (!file) return source.blob && accessTo(source.blob());
  const read = async (start: number, end: number): Promise<Uint8Array> => {
    const bytes = new Uint8Array(end - start);
    await file.advance(bytes.length);
    file.readAt(bytes, start);
    return bytes;
  };
  return { size: file.size, read };
}

export class ChunkReader {
  private readonly chunks: AsyncIterator<Uint8Array, undefined> | Iterator<Uint8Array, undefined>;
  /** What has come and is not yet read, in order. */
  private readonly held: Uint8Array[] = [];

  /** A chunk may be used again once the next is asked for. */
  constructor(chunks: AsyncIterable<Uint8Array> | Iterable<Uint8Array>) {
    this.chunks = Symbol.asyncIterator in chunks ? chunks[Symbol.asyncIterator]() : chunks[Symbol.iterator]();
  }

  private async next(): Promise<Uint8Array | undefined> {
    return this.held.shift() ?? (await this.chunks.next()).value;
  }

  /** Fills `target`, and returns how much of it: less only at the end of the input. */
  async readInto(target: Uint8Array): Promise<number> {
    let size = 0;
    while (size < target.length) {
      const chunk = await this.next();
      if (!chunk) break;
      const taken = Math.min(chunk.length, target.length - size);
      target.set(chunk.subarray(0, taken), size);
      size += taken;
      if (taken < chunk.length) this.held.unshift(chunk.subarray(taken));
    }
    return size;
  }

  /** Room is made as the bytes come, since a size may be only a limit, or damaged. */
  async read(size: number): Promise<Uint8Array> {
    let [bytes, filled] = [new Uint8Array(Math.min(size, FIRST_READ_BYTES)), 0];
    for (;;) {
      filled += await this.readInto(bytes.subarray(filled));
      if (filled < bytes.length || filled === size) return bytes.subarray(0, filled);
      const smaller = bytes;
      bytes = new Uint8Array(Math.min(size, 8 * filled));
      bytes.set(smaller);
    }
  }

  /** The next bytes, which stay to be read. */
  async peek(size: number): Promise<Uint8Array> {
    const bytes = await this.read(size);
    this.held.unshift(bytes);
    return bytes;
  }

  async *[Symbol.asyncIterator](): AsyncGenerator<Uint8Array> {
    for (let chunk = await this.next(); chunk; chunk = await this.next()) yield chunk;
  }

  async isAtEnd(): Promise<boolean> {
    return (await this.peek(1)).length === 0;
  }

  /** All the rest, held in memory. */
  async whole(): Promise<RandomAccess> {
    const parts: Blob[] = [];
    for await (const chunk of this) parts.push(new Blob([chunk as Uint8Array<ArrayBuffer>]));
    return accessTo(new Blob(parts));
  }
}
