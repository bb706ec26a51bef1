// What a record format is made of: a cutter that finds its records, and a joiner that writes them.

import type { BackendOption } from "../../batch/backend-option.js";
import { toHex } from "../../encoding/charset.js";
import { byteOf } from "../../encoding/code-page.js";
import { addWarning, type Diagnostic, fail } from "../../errors.js";
import type { Schema } from "../../layout/schema.js";
import { ByteQueue, NO_BYTES } from "../byte-queue.js";
import type { Frame, Oddity, TypeTexts } from "../frames.js";
import type { Packer } from "../packer.js";
import type { RecordFormat } from "../record-format.js";
import type { DescriptorWords } from "./descriptor-words.js";

/** A longer record is taken for a broken length, unless the layout or the record length is as long. */
export const MAX_RECORD_BYTES = 1024 * 1024;
/** The most bytes between two records that are kept for writing back. */
const MAX_PASSED_BYTES = 16 * 1024 * 1024;

export interface Context {
  readonly format: RecordFormat & BackendOption & { readonly types?: TypeTexts };
  readonly schema: Schema;
  readonly isEbcdic: boolean;
  readonly space: number;
  /** Of a fixed record, and the greatest expected of any other. */
  readonly recordLength: number;
  readonly maxSize: number;
}

export function contextOf(schema: Schema, format: Context["format"]): Context {
  const { page } = schema.rules;
  const { recordLength = schema.layout.length } = format;
  const maxSize = Math.max(MAX_RECORD_BYTES, recordLength);
  return { format, schema, isEbcdic: page.isEbcdic, space: byteOf(page, " "), recordLength, maxSize };
}

export function wordAt(bytes: Uint8Array, at: number, size: number, isLittleEndian = false): number {
  let word = 0;
  for (let place = 0; place < size; place++) {
    word = (word << 8) | bytes[at + (isLittleEndian ? size - 1 - place : place)];
  }
  return word >>> 0;
}

/** Finds records in a window on the data. After `next` returns true, the record is `size` bytes at `start`. */
export abstract class Cutter {
  /** Bytes that the format itself puts at the start of a file. */
  headerSize = 0;
  isWide = false;
  isIndexed = false;
  start = 0;
  size = 0;
  mark = 0;
  block = 0;
  isBlank = false;
  /** The record, where it is not one run of the window's bytes. */
  content: Uint8Array | undefined = undefined;
  oddity: Oddity | undefined = undefined;
  /** In the window, of the first byte that has not been dealt with. */
  position = 0;
  /** Bytes since the last record that hold none. */
  readonly passed = new ByteQueue();
  /** For the reader to take away. */
  readonly warnings: Diagnostic[] = [];
  /** The bytes from `position` to the end of the block that it is in. */
  blockLeft = 0;
  /** The last window is that of a piece, and the next piece goes on with its block. */
  mayEndInBlock = false;
  /** Where records follow descriptor words, which a kernel can follow too. */
  readonly words?: DescriptorWords;
  protected bytes = NO_BYTES;
  /** The window's offset in the file. */
  private origin = 0;
  protected isLast = false;

  constructor(protected readonly context: Context) {}

  /** False if more bytes are needed or, in the last window, if there are no more records. */
  abstract next(): boolean;

  /** Of `position`, in the file. */
  get offset(): number {
    return this.origin + this.position;
  }

  load(bytes: Uint8Array, origin: number, isLast: boolean): void {
    this.bytes = bytes;
    this.origin = origin;
    this.isLast = isLast;
    this.position = 0;
  }

  /** The bytes in which records may lie one after another, each with its word, the mark 0 and nothing odd. */
  plainBytes(): Uint8Array {
    return this.bytes.subarray(this.position);
  }

  /** Moves on over some of those. */
  passPlain(size: number): void {
    this.position += size;
  }

  /** To be called once a record that has `content` or an `oddity` has been dealt with. */
  clear(): void {
    this.content = undefined;
    this.oddity = undefined;
  }

  protected found(start: number, size: number, next: number): true {
    this.start = start;
    this.size = size;
    this.position = next;
    if (this.passed.length > 0) this.oddity = { ...this.oddity, before: this.passed.take() };
    return true;
  }

  /** Moves on to `next`, over bytes that hold no record. */
  protected passOver(next: number): void {
    if (this.passed.length < MAX_PASSED_BYTES) this.passed.add(this.bytes.subarray(this.position, next));
    else
      this.warn(
        `more than ${MAX_PASSED_BYTES} bytes in a row hold no record, and the rest of them cannot be written back`,
      );
    this.position = next;
  }

  protected warn(message: string, count?: number): void {
    addWarning(this.warnings, { code: "RECORD_FORMAT", message, ...(count && { count }) });
  }

  /** `what` is the `size` bytes at `at`, which the message shows. */
  protected refuse(what: string, at: number, size: number, problem: string): never {
    const offset = this.origin + at;
    const shown = size > 0 ? ` X'${toHex(this.bytes.subarray(at, at + size))}'` : "";
    return fail("RECORD_FORMAT", `the ${what}${shown} at offset ${offset} ${problem}`, { offset });
  }

  /** Whether the window holds a word of `size` bytes at `at`. The data may end before one only if `mayEnd`. */
  protected holdsWord(what: string, at: number, size: number, mayEnd = true): boolean {
    const left = this.bytes.length - at;
    if (left >= size) return true;
    if (this.isLast && (left > 0 || !mayEnd)) this.refuse(what, at, left, "is cut off by the end of the data");
    return false;
  }

  /** Whether the window holds the `size` bytes that the word at `at` promises. */
  protected holdsData(what: string, at: number, wordSize: number, size: number): boolean {
    const left = this.bytes.length - at - wordSize;
    const { maxSize } = this.context;
    if (size < 0) this.refuse(what, at, wordSize, "is not valid");
    if (size > maxSize) this.refuse(what, at, wordSize, `promises ${size} bytes, more than the limit of ${maxSize}`);
    if (size <= left) return true;
    if (this.isLast) this.refuse(what, at, wordSize, `promises ${size} bytes, but only ${left} are left`);
    return false;
  }
}

/** Writes records through a packer. A fault's message goes on from "the record". */
export interface Joiner {
  /** Adds what the format puts at the start of a file, unless the first frame brought it or `continues`. */
  begin?(frame: Frame | undefined, continues: boolean): void;
  /** Adds the `size` bytes at `at` in the packer's records. */
  put(at: number, size: number, mark: number, block: number, oddity: Oddity | undefined): void;
  /** Adds all the packer's records, which have the default framing, if it can do so at once. */
  putAll?(stride: number, sizes: Uint32Array): boolean;
  /** Hears of a record that is left out. */
  omit?(mark: number, block: number, oddity: Oddity | undefined): void;
  /** How many of the packer's last bytes are not final yet. */
  held?(): number;
  end?(): void;
}

export interface Recfm {
  /** `head` is the start of the data, after `headerBytes`. Nothing is returned if more of it is needed. */
  cutter(context: Context, head: Uint8Array, isWhole: boolean): Cutter | undefined;
  joiner(context: Context, packer: Packer): Joiner;
}

export function refuseLength(size: number, most: number, limit: string): never {
  return fail("RECORD_FORMAT", `has ${size} bytes, more than the ${most} that ${limit}`);
}
