// Writes to an open file on another thread, while the caller makes the next bytes.

import { fdatasync, write } from "node:fs";
import { promisify } from "node:util";
import type { Output } from "../framing/output.js";
import { refuseIo } from "./io-errors.js";

const BUFFER_BYTES = 1024 * 1024;
/** The disk is asked to catch up this often, so that little is left to wait for at the end. */
const SYNC_BYTES = 32 * BUFFER_BYTES;

const writeSome = promisify(write);

/** A write may take only some of the bytes, as when the disk fills up. The next one then says why. */
async function writeAll(descriptor: number, bytes: Uint8Array): Promise<void> {
  for (let at = 0; at < bytes.length; ) at += (await writeSome(descriptor, bytes.subarray(at))).bytesWritten;
}

export class DescriptorOutput implements Output {
  /** The first is being filled, and the second written. */
  private readonly buffers = [new Uint8Array(BUFFER_BYTES), new Uint8Array(BUFFER_BYTES)];
  private filled = 0;
  private writing: Promise<void> | undefined;
  private syncing: Promise<void> | undefined;
  private unsynced = 0;
  private failure: unknown;

  constructor(
    private readonly descriptor: number,
    private readonly name: string,
    private readonly syncs = false,
  ) {}

  async write(bytes: Uint8Array): Promise<void> {
    for (let at = 0; at < bytes.length; ) {
      const part = bytes.subarray(at, at + BUFFER_BYTES - this.filled);
      this.buffers[0].set(part, this.filled);
      this.filled += part.length;
      at += part.length;
      if (this.filled === BUFFER_BYTES) await this.startWriting();
    }
  }

  private readonly noteFailure = (error: unknown): void => {
    this.failure ??= error;
  };

  private async waitForWrite(): Promise<void> {
    await this.writing;
    if (this.failure) refuseIo(this.failure, "write", this.name);
  }

  private async startWriting(): Promise<void> {
    await this.waitForWrite();
    this.writing = writeAll(this.descriptor, this.buffers[0].subarray(0, this.filled)).catch(this.noteFailure);
    this.buffers.reverse();
    this.unsynced += this.filled;
    this.filled = 0;
    if (!this.syncs || this.syncing || this.unsynced < SYNC_BYTES) return;
    this.unsynced = 0;
    this.syncing = promisify(fdatasync)(this.descriptor)
      .catch(this.noteFailure)
      .finally(() => {
        this.syncing = undefined;
      });
  }

  /** Waits until nothing uses the descriptor, and never throws. */
  async settle(): Promise<void> {
    await this.writing;
    await this.syncing;
  }

  /** Writes all that it holds. */
  async flush(): Promise<void> {
    await this.startWriting();
    await this.settle();
    await this.waitForWrite();
  }
}
