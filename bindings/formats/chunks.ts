// Reads a stream of chunks by sizes of the reader's choosing.

import { checkBytes } from "../arguments.js";

/** Bytes, whole or in chunks. A chunk may be used again once the next is asked for. */
export type ByteSource = Uint8Array | Iterable<Uint8Array> | AsyncIterable<Uint8Array>;

async function* chunksOf(source: ByteSource): AsyncGenerator<Uint8Array> {
  for await (const chunk of ArrayBuffer.isView(source) ? [source] : source) {
    const { buffer, byteOffset, length } = checkBytes(chunk, "a chunk of the input");
    // A Buffer's `slice` would not copy.
    yield new Uint8Array(buffer, byteOffset, length);
  }
}

export class ChunkReader {
  private readonly chunks: AsyncGenerator<Uint8Array>;
  /** What has come and is not yet read, in order. */
  private readonly held: Uint8Array[] = [];

  constructor(source: ByteSource) {
    this.chunks = chunksOf(source);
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

  async read(size: number): Promise<Uint8Array> {
    const bytes = new Uint8Array(size);
    return bytes.subarray(0, await this.readInto(bytes));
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

  /** Lets the source go, if it is not yet at its end. */
  async close(): Promise<void> {
    await this.chunks.return(undefined);
  }
}
