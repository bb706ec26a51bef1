// Micro Focus files: a header, then aligned records, each behind its type and length. Indexed ones are only read.

import { fail } from "../../errors.js";
import { NO_BYTES } from "../byte-queue.js";
import { ANY_MARK, type Frame, type Oddity } from "../frames.js";
import type { Packer } from "../packer.js";
import {
  fileHeaderOf,
  HEADER_BYTES,
  newHeader,
  type Placement,
  placementOf,
  refuseIndexed,
  WIDE_FROM,
} from "./microfocus-header.js";
import { type Context, Cutter, type Joiner, type Recfm, refuseLength, wordAt } from "./recfm.js";

/** The first four bits of a record's header, in a sequential file. Between these two lies a system record's. */
const [DELETED, DATA] = [2, 4];
/** An indexed file also has these. A record that grew has moved and left a pointer; one that shrank is reduced. */
const [DUPLICATES, REDUCED, MOVED, MOVED_REDUCED] = [1, 5, 7, 8];
const SEQUENTIAL_ALIGNMENT = 4;
const WHAT = "record header";

/** A record with its header fills a multiple of the alignment, and at least 8 bytes. */
function paddingAfter(wordSize: number, size: number, alignment = SEQUENTIAL_ALIGNMENT): number {
  const used = wordSize + size;
  return used < 8 ? 8 - used : -used & (alignment - 1);
}

class SequentialCutter extends Cutter {
  next(): boolean {
    const { bytes } = this;
    const wordSize = this.isWide ? 4 : 2;
    const lengthBits = 8 * wordSize - 4;
    for (;;) {
      const at = this.position;
      if (!this.holdsWord(WHAT, at, wordSize)) return false;
      const word = wordAt(bytes, at, wordSize);
      const type = word >>> lengthBits;
      const size = this.checkedSize(type, word & ((1 << lengthBits) - 1), wordSize);
      if (!this.holdsData(WHAT, at, wordSize, size)) return false;
      const start = at + wordSize;
      const padded = this.nextAfter(type, start, size);
      // The last record may lack its padding.
      if (padded > bytes.length && !this.isLast) return false;
      const next = Math.min(padded, bytes.length);
      if (this.takes(type, start + size, padded, next)) return this.found(start, size, next);
    }
  }

  protected checkedSize(type: number, size: number, _wordSize: number): number {
    return type >= DELETED && type <= DATA ? size : -1;
  }

  /** Where the next record's header is. */
  protected nextAfter(_type: number, start: number, size: number): number {
    return start + size + paddingAfter(start - this.position, size);
  }

  /** Notes the padding of a record that holds data, and moves past any other. */
  protected takes(type: number, end: number, padded: number, next: number): boolean {
    if (type === DATA) this.notePadding(end, padded);
    else this.passOver(next);
    return type === DATA;
  }

  private notePadding(start: number, end: number): void {
    const { bytes } = this;
    let isUniform = end <= bytes.length;
    for (let at = start + 1; isUniform && at < end; at++) isUniform = bytes[at] === bytes[start];
    this.mark = isUniform && start < end ? bytes[start] : ANY_MARK;
    if (!isUniform) this.oddity = { padding: bytes.slice(start, end) };
  }
}

/** Gives the records as they lie in the file, which is not the order of their keys. It keeps nothing for writing back. */
class IndexedCutter extends SequentialCutter {
  override isIndexed = true;

  constructor(
    context: Context,
    private readonly placement: Placement,
  ) {
    super(context);
    if (placement.isUnclosed) this.warn("the indexed file is marked as open or corrupt, so records may be missing");
  }

  protected override checkedSize(type: number, size: number, wordSize: number): number {
    if (type >= DUPLICATES && type <= MOVED_REDUCED) return size;
    const meaning = type >= 10 && type <= 13 ? "is that of a transaction that was never ended" : "is not known";
    return this.refuse(WHAT, this.position, wordSize, `has the type ${type}, which ${meaning}`);
  }

  /** Behind a reduced record's data stands the size of the gap that follows its padding. */
  protected override nextAfter(type: number, start: number, size: number): number {
    const { alignment, residueBytes } = this.placement;
    const end = start + size;
    const padded = end + paddingAfter(start - this.position, size, alignment);
    if (type !== REDUCED && type !== MOVED_REDUCED) return padded;
    const what = "size of a gap";
    if (!this.holdsWord(what, end, residueBytes, false)) return Number.POSITIVE_INFINITY;
    const gap = wordAt(this.bytes, end, residueBytes);
    if (gap === 0 || gap % alignment !== 0) this.refuse(what, end, residueBytes, "is not valid");
    return this.holdsData(what, end, residueBytes, padded + gap - end - residueBytes)
      ? padded + gap
      : Number.POSITIVE_INFINITY;
  }

  protected override takes(type: number, _end: number, _padded: number, next: number): boolean {
    const isData = type === DATA || type === REDUCED || type >= MOVED;
    if (!isData) this.position = next;
    return isData;
  }
}

function cutter(context: Context, head: Uint8Array, isWhole: boolean): Cutter | undefined {
  const header = fileHeaderOf(head);
  if (head.length < (header?.size ?? HEADER_BYTES) && !isWhole) return undefined;
  if (head.length === 0) return new SequentialCutter(context);
  const offset = context.format.headerBytes ?? 0;
  if (!header || head.length < header.size)
    return fail("RECORD_FORMAT", `there is no Micro Focus file header at offset ${offset}`, { offset });
  const placement = placementOf(head, header);
  const found = header.isIndexed ? new IndexedCutter(context, placement) : new SequentialCutter(context);
  found.isWide = header.isWide;
  found.headerSize = header.size;
  return found;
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
    const bytes = frame?.header ?? NO_BYTES;
    const given =
      fileHeaderOf(bytes.subarray(this.context.format.headerBytes)) ?? fileHeaderOf(bytes.subarray(-HEADER_BYTES));
    if (given?.isIndexed || frame?.usual?.isIndexed) refuseIndexed();
    const isWide = given?.isWide ?? frame?.usual?.isWide ?? this.context.recordLength >= WIDE_FROM;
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

export const microFocus: Recfm = { cutter, joiner: (context, packer) => new MicroFocusJoiner(context, packer) };
