// Cuts data into frames, in memory that is used again for each. It needs nothing from Node.

import { FigurativeError, faultsOf } from "../errors.js";
import type { Schema } from "../layout/schema.js";
import { ByteQueue, NO_BYTES } from "./byte-queue.js";
import type { Frame, FrameOptions } from "./frames.js";
import { HEAD_BYTES, type Input, refuseMargins, type SeekableFile, type Source } from "./input.js";
import { readFixed } from "./read-fixed.js";
import { readVariable } from "./read-variable.js";
import { findBounds } from "./reading.js";
import { contextOf } from "./recfm/recfm.js";
import { kindOf, type ReadFormat } from "./record-format.js";

/** A huge chunk is taken in pieces, so that it is never copied whole. */
const PIECE_BYTES = 1024 * 1024;

/** Chunks that cannot be sought in. A chunk is not looked at once the next is asked for, so its source may reuse it. */
export class StreamInput implements Input {
  position = 0;
  private readonly first = new ByteQueue();
  private readonly headLimit: number;
  private readonly pieces: AsyncGenerator<Uint8Array>;
  private unread = NO_BYTES;
  private last = NO_BYTES;
  private end = Number.POSITIVE_INFINITY;
  private seen = 0;
  private hasEnded = false;

  constructor(
    chunks: AsyncIterable<Uint8Array>,
    private readonly format: ReadFormat,
    readonly isEager: boolean,
  ) {
    this.headLimit = (format.headerBytes ?? 0) + HEAD_BYTES;
    this.pieces = this.withoutTrailer(chunks);
  }

  get head(): Uint8Array {
    return this.first.bytes.subarray(0, this.headLimit);
  }

  get isHeadWhole(): boolean {
    return this.hasEnded && this.seen <= this.headLimit;
  }

  private async *withoutTrailer(chunks: AsyncIterable<Uint8Array>): AsyncGenerator<Uint8Array> {
    const { headerBytes = 0, trailerBytes = 0 } = this.format;
    const held = new ByteQueue();
    for await (const chunk of chunks) {
      for (let at = 0; at < chunk.length; at += PIECE_BYTES) {
        const piece = chunk.subarray(at, at + PIECE_BYTES);
        if (trailerBytes === 0) {
          yield piece;
          continue;
        }
        held.add(piece);
        const size = held.length - trailerBytes;
        if (size <= 0) continue;
        yield held.bytes.subarray(0, size);
        held.drop(size);
      }
    }
    if (this.seen + held.length < headerBytes + trailerBytes) refuseMargins(this.seen + held.length, this.format);
    this.last = held.bytes;
  }

  private async pull(): Promise<void> {
    const { done, value } = await this.pieces.next();
    this.hasEnded = done === true;
    this.unread = done ? NO_BYTES : value;
    this.seen += this.unread.length;
    if (this.first.length < this.headLimit) this.first.add(this.unread);
  }

  async widenHead(): Promise<void> {
    await this.pull();
    this.unread = this.first.bytes;
  }

  private advance(most: number): Uint8Array {
    const taken = this.unread.subarray(0, Math.min(most, this.end - this.position));
    this.unread = this.unread.subarray(taken.length);
    this.position += taken.length;
    return taken;
  }

  async select(start: number, end: number): Promise<void> {
    this.end = end;
    while (this.position < start && (await this.hasMore())) this.advance(start - this.position);
  }

  async hasMore(): Promise<boolean> {
    if (this.position >= this.end) return false;
    if (this.unread.length === 0 && !this.hasEnded) await this.pull();
    return this.unread.length > 0;
  }

  async read(into: Uint8Array): Promise<number> {
    if (!(await this.hasMore())) return 0;
    const taken = this.advance(into.length);
    into.set(taken);
    return taken.length;
  }

  async trailer(): Promise<Uint8Array> {
    while (this.format.trailerBytes && !this.hasEnded) await this.pull();
    return this.last;
  }
}

/** A regular file is read at offsets, straight into the reader's memory. */
export class FileInput implements Input {
  readonly isEager = false;
  readonly size: number;
  readonly isHeadWhole: boolean;
  position = 0;
  private end = 0;
  private readonly trailerAt: number;
  private readonly headSize: number;
  private first?: Uint8Array;

  constructor(
    private readonly file: SeekableFile,
    format: ReadFormat,
  ) {
    const { headerBytes = 0, trailerBytes = 0 } = format;
    this.size = file.size;
    if (this.size < headerBytes + trailerBytes) refuseMargins(this.size, format);
    this.trailerAt = this.size - trailerBytes;
    this.headSize = Math.min(this.trailerAt, headerBytes + HEAD_BYTES);
    this.isHeadWhole = this.headSize === this.trailerAt;
  }

  get head(): Uint8Array {
    this.first ??= this.bytesAt(0, this.headSize);
    return this.first;
  }

  private bytesAt(start: number, size: number): Uint8Array {
    const bytes = new Uint8Array(size);
    this.file.readAt(bytes, start);
    return bytes;
  }

  async widenHead(): Promise<void> {
    throw new Error("a file's head is all there from the start");
  }

  async select(start: number, end: number): Promise<void> {
    this.position = start;
    this.end = end;
  }

  async read(into: Uint8Array): Promise<number> {
    const size = Math.min(into.length, this.end - this.position);
    if (size <= 0) return 0;
    await this.file.advance(size);
    this.file.readAt(into.subarray(0, size), this.position);
    this.position += size;
    return size;
  }

  async hasMore(): Promise<boolean> {
    return this.position < this.end;
  }

  async trailer(): Promise<Uint8Array> {
    return this.bytesAt(this.trailerAt, this.size - this.trailerAt);
  }
}

/** Throws an error on, as one in reading this source. */
export function refuseReading(error: unknown, { name }: Source): never {
  throw new FigurativeError(faultsOf(error, name === undefined ? {} : { file: name }));
}

/**
 * There is always one frame at least. A file seeks to a range, and past fixed records. Unless `isEager`, a stream's
 * frame waits for the next bytes, so that the last one with records has the trailer.
 */
export async function* readFrames(
  source: Source,
  schema: Schema,
  options: FrameOptions,
  isEager = false,
): AsyncGenerator<Frame> {
  try {
    const input = source.file
      ? new FileInput(source.file, options)
      : new StreamInput(source.chunks(), options, isEager);
    const reading = { input, context: contextOf(schema, options), options };
    const bounds = await findBounds(reading);
    yield* kindOf(options) === "f" ? readFixed(reading, bounds) : readVariable(reading, bounds);
  } catch (error) {
    refuseReading(error, source);
  }
}
