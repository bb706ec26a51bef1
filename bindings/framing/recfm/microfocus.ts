// Micro Focus variable files: a header of 128 bytes, then records on multiples of 4, each behind its type and length.

import { fail } from "../../errors.js";
import { viewOf } from "../../kernel/operands.js";
import { ANY_MARK, type Frame, type Oddity } from "../frames.js";
import type { Packer } from "../packer.js";
import { type Context, Cutter, type Format, type Joiner, refuseLength, wordAt } from "./format.js";

const HEADER_BYTES = 128;
const NARROW_SIGNATURE = 0x307e0000;
const WIDE_SIGNATURE = 0x3000007c;
/** From this greatest record length on, a record's header has four bytes. */
const WIDE_FROM = 4095;

/** Offsets in the file's header. */
const [RESERVED_AT, ORGANIZATION_AT, COMPRESSION_AT, MODE_AT, MAX_LENGTH_AT, MIN_LENGTH_AT] = [37, 39, 41, 48, 54, 58];
const [RESERVED_VALUE, SEQUENTIAL, VARIABLE_MODE] = [0x3e, 1, 1];

/** The first four bits of a record's header. Between these two lies the type of a system record. */
const [DELETED, DATA] = [2, 4];
const WHAT = "record header";

/** Whether the header at the start of these bytes asks for wide record headers; nothing if there is none. */
function isWideHeader(bytes: Uint8Array): boolean | undefined {
  const signature = bytes.length < HEADER_BYTES ? 0 : wordAt(bytes, 0, 4);
  if (signature !== NARROW_SIGNATURE && signature !== WIDE_SIGNATURE) return undefined;
  return signature === WIDE_SIGNATURE;
}

/** A record with its header fills a multiple of 4 bytes, and at least 8. */
function paddingAfter(wordSize: number, size: number): number {
  const used = wordSize + size;
  return used < 8 ? 8 - used : -used & 3;
}

class MicroFocusCutter extends Cutter {
  next(): boolean {
    const { bytes } = this;
    const wordSize = this.isWide ? 4 : 2;
    const lengthBits = 8 * wordSize - 4;
    for (;;) {
      const at = this.position;
      if (!this.holdsWord(WHAT, at, wordSize)) return false;
      const word = wordAt(bytes, at, wordSize);
      const type = word >>> lengthBits;
      const size = type >= DELETED && type <= DATA ? word & ((1 << lengthBits) - 1) : -1;
      if (!this.holdsData(WHAT, at, wordSize, size)) return false;
      const end = at + wordSize + size;
      const padded = end + paddingAfter(wordSize, size);
      // The last record may lack its padding.
      if (padded > bytes.length && !this.isLast) return false;
      const next = Math.min(padded, bytes.length);
      if (type === DATA) {
        this.notePadding(end, padded);
        return this.found(at + wordSize, size, next);
      }
      this.passOver(next);
    }
  }

  private notePadding(start: number, end: number): void {
    const { bytes } = this;
    let isUniform = end <= bytes.length;
    for (let at = start + 1; isUniform && at < end; at++) isUniform = bytes[at] === bytes[start];
    this.mark = isUniform && start < end ? bytes[start] : ANY_MARK;
    if (!isUniform) this.oddity = { padding: bytes.slice(start, end) };
  }
}

function cutter(context: Context, head: Uint8Array, isWhole: boolean): Cutter | undefined {
  if (head.length < HEADER_BYTES && !isWhole) return undefined;
  const found = new MicroFocusCutter(context);
  if (head.length === 0) return found;
  const offset = context.format.headerBytes ?? 0;
  found.isWide =
    isWideHeader(head) ?? fail("RECORD_FORMAT", `there is no Micro Focus file header at offset ${offset}`, { offset });
  if (head[ORGANIZATION_AT] > SEQUENTIAL)
    fail("RECORD_FORMAT", "the Micro Focus file is indexed or relative, not sequential");
  if (head[COMPRESSION_AT] !== 0)
    fail("RECORD_FORMAT", "the Micro Focus file is compressed; rebuild it without compression");
  found.headerSize = HEADER_BYTES;
  return found;
}

function newHeader({ format, recordLength }: Context): Uint8Array {
  const header = new Uint8Array(HEADER_BYTES);
  const view = viewOf(header);
  view.setUint32(0, recordLength < WIDE_FROM ? NARROW_SIGNATURE : WIDE_SIGNATURE);
  header[RESERVED_AT] = RESERVED_VALUE;
  header[ORGANIZATION_AT] = SEQUENTIAL;
  header[MODE_AT] = VARIABLE_MODE;
  view.setUint32(MAX_LENGTH_AT, recordLength);
  view.setUint32(MIN_LENGTH_AT, format.minRecordLength ?? 1);
  return header;
}

class MicroFocusJoiner implements Joiner {
  private wordSize = 2;
  /** Padding that the file's last record lacked, which is due if another follows it. */
  private owed = 0;

  constructor(
    private readonly context: Context,
    private readonly packer: Packer,
  ) {}

  begin(frame: Frame | undefined, continues: boolean): void {
    const given = frame?.header && isWideHeader(frame.header.subarray(-HEADER_BYTES));
    const isWide = given ?? frame?.usual?.isWide ?? this.context.recordLength >= WIDE_FROM;
    this.wordSize = isWide ? 4 : 2;
    const wasEmpty = frame?.usual !== undefined && frame.trailer !== undefined && frame.batch.count === 0;
    if (given === undefined && !continues && !wasEmpty) this.packer.add(newHeader(this.context));
  }

  put(at: number, size: number, mark: number, _block: number, oddity: Oddity | undefined): void {
    const { packer, wordSize } = this;
    const lengthBits = 8 * wordSize - 4;
    const most = (1 << lengthBits) - 1;
    if (size > most) refuseLength(size, most, "this file's record headers can count; give a larger record length");
    packer.addRepeated(0, this.owed);
    if (oddity?.before) packer.add(oddity.before);
    packer.addWord((DATA << lengthBits) | size, wordSize);
    packer.addPiece(at, size);
    const padding = paddingAfter(wordSize, size);
    const kept = oddity?.padding?.subarray(0, padding);
    if (kept) packer.add(kept);
    else packer.addRepeated(mark === ANY_MARK ? 0 : mark, padding);
    this.owed = kept ? padding - kept.length : 0;
  }
}

export const microFocus: Format = { cutter, joiner: (context, packer) => new MicroFocusJoiner(context, packer) };
