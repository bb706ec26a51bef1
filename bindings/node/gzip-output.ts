// Compresses what is written, on another thread, while the caller makes the next bytes.

import { once } from "node:events";
import type { Gzip } from "node:zlib";
import type { Output } from "../framing/output.js";

/** zlib is given blocks of one size, so that the file does not depend on how the writes were cut. */
const BLOCK_BYTES = 1024 * 1024;

export class GzipOutput implements Output {
  /** The first is being filled, and the second compressed. */
  private readonly blocks = [new Uint8Array(BLOCK_BYTES), new Uint8Array(BLOCK_BYTES)];
  private filled = 0;
  private readonly packed: Uint8Array[] = [];
  private packing?: Promise<unknown>;
  private readonly gzip: Promise<Gzip> = import("node:zlib").then(({ createGzip }) =>
    createGzip({ chunkSize: BLOCK_BYTES / 4 }).on("data", (chunk) => this.packed.push(chunk)),
  );

  constructor(private readonly output: Output) {}

  async write(bytes: Uint8Array): Promise<void> {
    for (let at = 0; at < bytes.length; ) {
      const part = bytes.subarray(at, at + BLOCK_BYTES - this.filled);
      this.blocks[0].set(part, this.filled);
      this.filled += part.length;
      at += part.length;
      if (this.filled === BLOCK_BYTES) await this.pack();
    }
  }

  private async drain(): Promise<void> {
    await this.packing;
    for (const chunk of this.packed.splice(0)) await this.output.write(chunk);
  }

  private async pack(): Promise<void> {
    const gzip = await this.gzip;
    await this.drain();
    const block = this.blocks[0].subarray(0, this.filled);
    this.packing = new Promise((resolve) => gzip.write(block, resolve));
    this.blocks.reverse();
    this.filled = 0;
  }

  async end(): Promise<void> {
    await this.pack();
    this.packing = once((await this.gzip).end(), "end");
    await this.drain();
  }

  async close(): Promise<void> {
    (await this.gzip).destroy();
  }
}
