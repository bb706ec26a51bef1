// Text lines. A line's mark is the one or two bytes of its end, or 0 for a last line that has none.

import { fail } from "../../errors.js";
import { kernelsFor } from "../../kernel/backend.js";
import { FRAMING_KERNELS } from "../../kernel/framing.js";
import { isSameBytes } from "../byte-queue.js";
import type { Oddity } from "../frames.js";
import type { Packer } from "../packer.js";
import { type Context, Cutter, type Format, type Joiner } from "./format.js";
import { escaped, hasControlByte, isEscaped, unescaped } from "./line-escapes.js";

const [LF, CR, END_OF_FILE] = [0x0a, 0x0d, 0x1a];
const [EBCDIC_NL, EBCDIC_LF] = [0x15, 0x25];
const UTF8_BOM = [0xef, 0xbb, 0xbf];
/** A file with a CR but no other line end in so many bytes has its lines ended by CR alone. */
const SNIFF_BYTES = 64 * 1024;
const ENDS_PER_SEARCH = 1024;

class LineCutter extends Cutter {
  /** The line ends that have been found in the window, of which `taken` are used up. */
  private readonly ends = new Uint32Array(ENDS_PER_SEARCH);
  private readonly kernels = kernelsFor(FRAMING_KERNELS, this.context.format.backend ?? "auto");
  private known = 0;
  private taken = 0;
  private searched = 0;
  private readonly hasEscapes = this.context.format.lineNulls === true;
  private readonly isEncoded = this.hasEscapes || this.context.format.lineTabs === true;
  private readonly skipsBlanks = this.context.format.blankLines === "skip";

  constructor(
    context: Context,
    private readonly lineEnd: number,
  ) {
    super(context);
  }

  override load(bytes: Uint8Array, origin: number, isLast: boolean): void {
    // The new window starts with the rest of the old, in which there is no line end.
    this.searched = Math.max(0, this.searched - this.position);
    this.known = 0;
    this.taken = 0;
    super.load(bytes, origin, isLast);
  }

  /** The offset of the next line end, or -1. */
  private nextEnd(): number {
    const { bytes, ends } = this;
    for (;;) {
      if (this.taken === this.known) {
        this.known = this.kernels.findByte(bytes, this.searched, this.lineEnd, ends);
        this.taken = 0;
        this.searched = this.known === ends.length ? ends[this.known - 1] + 1 : bytes.length;
        if (this.known === 0) return -1;
      }
      const end = ends[this.taken++];
      if (!this.hasEscapes || !isEscaped(bytes, this.position, end)) return end;
    }
  }

  private isControl(byte: number, start: number, at: number): boolean {
    if (at < start || this.bytes[at] !== byte) return false;
    return !this.hasEscapes || !isEscaped(this.bytes, start, at);
  }

  next(): boolean {
    for (;;) {
      const start = this.position;
      const end = this.nextEnd();
      if (end < 0) return this.lastLine();
      const hasReturn = this.isControl(CR, start, end - 1);
      this.mark = hasReturn ? (CR << 8) | this.lineEnd : this.lineEnd;
      if (this.line(hasReturn ? end - 1 : end, end + 1)) return true;
    }
  }

  private lastLine(): boolean {
    const { bytes, position: start } = this;
    this.checkSize(bytes.length - start);
    if (!this.isLast) return false;
    let end = bytes.length;
    while (this.isControl(END_OF_FILE, start, end - 1) || this.isControl(CR, start, end - 1)) end--;
    this.mark = 0;
    if (end > start && this.line(end, end)) return true;
    this.passOver(bytes.length);
    return false;
  }

  private checkSize(size: number): void {
    const { maxSize } = this.context;
    // One more for the CR of a line whose LF is still to come.
    if (size > maxSize + 1) this.refuse("line", this.position, 0, `has no end within ${maxSize} bytes`);
  }

  /** Takes the line from `position` to `end` as a record, unless it is blank and those are skipped. */
  private line(end: number, next: number): boolean {
    const { bytes, position: start } = this;
    const { space } = this.context;
    let at = end;
    if (bytes[start] === space) while (at > start && bytes[at - 1] === space) at--;
    this.isBlank = at === start;
    if (this.isBlank && this.skipsBlanks) {
      this.passOver(next);
      return false;
    }
    const size = this.isEncoded && hasControlByte(bytes, start, end) ? this.decode(start, end) : end - start;
    this.checkSize(size + 1);
    return this.found(start, size, next);
  }

  private decode(start: number, end: number): number {
    const stored = this.bytes.subarray(start, end);
    const record = unescaped(stored, this.context);
    this.content = record;
    if (!isSameBytes(this.hasEscapes ? escaped(record) : record, stored)) this.oddity = { stored: stored.slice() };
    return record.length;
  }
}

export function startsWithUtf8Mark(head: Uint8Array): boolean {
  return UTF8_BOM.every((byte, at) => head[at] === byte);
}

/** By a byte-order mark, or by a 00 beside each character, the line ends too. */
function isUtf16(head: Uint8Array, lineEnd: number): boolean {
  if (head[0] + head[1] === 0xff + 0xfe && head.subarray(2, 64).includes(0)) return true;
  const start = head.subarray(0, Math.min(1024, lineEnd + 16));
  const hasZerosAt = (parity: number): boolean => start.every((byte, at) => (byte === 0) === (at % 2 === parity));
  return lineEnd >= 2 && start.length % 2 === 0 && (hasZerosAt(0) || hasZerosAt(1));
}

function cutter(context: Context, head: Uint8Array, isWhole: boolean): Cutter | undefined {
  const { isEbcdic, format } = context;
  const start = head.subarray(0, SNIFF_BYTES);
  // EBCDIC has two line ends, NL and LF. The first one seen is the file's.
  const ends = isEbcdic ? [EBCDIC_NL, EBCDIC_LF] : [LF];
  const first = start.findIndex((byte, at) => ends.includes(byte) && !(format.lineNulls && isEscaped(start, 0, at)));
  const mayBeUtf16 = first >= 0 && head[first - 1] === 0 && !format.lineNulls && head.length < first + 16;
  if (!isWhole && (mayBeUtf16 || (first < 0 && head.length < SNIFF_BYTES))) return undefined;
  if (!format.lineNulls && isUtf16(head, head.indexOf(LF))) {
    const message =
      "the lines are in UTF-16, which has two bytes for each character: convert the file to one byte each";
    fail("RECORD_FORMAT", message);
  }
  const lineEnd = start[first] ?? (start.includes(CR) ? CR : ends[0]);
  const found = new LineCutter(context, lineEnd);
  if (!isEbcdic && startsWithUtf8Mark(head)) found.headerSize = UTF8_BOM.length;
  return found;
}

/** The mark that new lines get. */
export function defaultLineEnd({ format: { lineEnd }, isEbcdic }: Context): number {
  if (lineEnd === "nl" && !isEbcdic) fail("INVALID_ARGUMENT", "only an EBCDIC code page has the line end NL");
  const lf = isEbcdic ? EBCDIC_LF : LF;
  return { lf, crlf: (CR << 8) | lf, cr: CR, nl: EBCDIC_NL }[lineEnd ?? (isEbcdic ? "nl" : "lf")];
}

class LineJoiner implements Joiner {
  private readonly hasEscapes: boolean;
  /** The last one seen, for a line that had none and is no longer the last. */
  private lineEnd: number;
  private owesLineEnd = false;
  /** The first line end in the packer's records from `searchedFrom` on. */
  private readonly hit = new Uint32Array(1);
  private searchedFrom = Number.POSITIVE_INFINITY;
  private searchedFor = 0;

  constructor(
    private readonly context: Context,
    private readonly packer: Packer,
  ) {
    this.hasEscapes = context.format.lineNulls === true;
    this.lineEnd = defaultLineEnd(context);
  }

  put(at: number, size: number, mark: number, _block: number, oddity: Oddity | undefined): void {
    const { packer } = this;
    this.lineEnd = mark || this.lineEnd;
    if (this.owesLineEnd) this.endLine();
    if (oddity?.before) packer.add(oddity.before);
    const stored = this.storedForm(at, size, oddity);
    if (stored) packer.add(stored);
    else {
      this.checkWhole(at, size);
      packer.addPiece(at, size);
    }
    this.owesLineEnd = mark === 0 && size > 0;
    if (!this.owesLineEnd) this.endLine();
  }

  private endLine(): void {
    this.packer.addWord(this.lineEnd, this.lineEnd > 0xff ? 2 : 1);
  }

  /** Nothing for a line that is stored as it is. */
  private storedForm(at: number, size: number, oddity: Oddity | undefined): Uint8Array | undefined {
    const { records } = this.packer;
    const stored = oddity?.stored;
    if (stored && isSameBytes(unescaped(stored, this.context), records.subarray(at, at + size))) return stored;
    if (!this.hasEscapes || !hasControlByte(records, at, at + size)) return undefined;
    const record = records.subarray(at, at + size);
    // EBCDIC's LF is no control byte by its value, so no escape hides it.
    if ((this.lineEnd & 0xff) === EBCDIC_LF && record.includes(EBCDIC_LF)) this.refuseLineEnd();
    return escaped(record);
  }

  private refuseLineEnd(): never {
    return fail("RECORD_FORMAT", "would hold a line end, which would split it in two");
  }

  /** One search serves all the lines of a batch, unless there is a line end between two of them. */
  private checkWhole(at: number, size: number): void {
    const { hit } = this;
    const { records } = this.packer;
    const byte = this.lineEnd & 0xff;
    if (at < this.searchedFrom || at > hit[0] || byte !== this.searchedFor) {
      if (this.packer.kernels.findByte(records, at, byte, hit) === 0) hit[0] = records.length;
      this.searchedFrom = at;
      this.searchedFor = byte;
    }
    const endsInReturn = size > 0 && records[at + size - 1] === CR && this.lineEnd <= 0xff;
    if (hit[0] < at + size || endsInReturn) this.refuseLineEnd();
  }

  held(): number {
    // The packer is about to be given other records.
    this.searchedFrom = Number.POSITIVE_INFINITY;
    return 0;
  }
}

export const lines: Format = { cutter, joiner: (context, packer) => new LineJoiner(context, packer) };
