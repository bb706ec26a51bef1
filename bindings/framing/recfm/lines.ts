// Text lines. A line's mark is the one or two bytes of its end, or 0 for a last line that has none.

import { fail } from "../../errors.js";
import { kernelsFor } from "../../kernel/backend.js";
import { FRAMING_KERNELS, type FramingKernels } from "../../kernel/framing.js";
import { isSameBytes } from "../byte-queue.js";
import { CR, EBCDIC_LF, EBCDIC_NL, escaped, hasControlByte, isEscaped, LF, unescaped } from "./line-escapes.js";
import { LineJoiner } from "./line-joiner.js";
import { type Context, Cutter, type Recfm } from "./recfm.js";

const END_OF_FILE = 0x1a;
const END_NAMES: Readonly<Record<number, string>> = { 10: "LF", 13: "CR", 21: "NL", 37: "LF" };
/** Past any window, and still a small integer to the engine. */
const NOT_FOUND = 2 ** 30 - 2;
const UTF8_BOM = [0xef, 0xbb, 0xbf];
/** A file with a CR but no other line end in so many bytes has its lines ended by CR alone. */
const SNIFF_BYTES = 64 * 1024;
const ENDS_PER_SEARCH = 1024;

/** Finds one byte in a cutter's window, many places at a time. */
class ByteFinder {
  private readonly places = new Uint32Array(ENDS_PER_SEARCH);
  private readonly kernels: FramingKernels;
  private known = 0;
  private taken = 0;
  private searched = 0;

  constructor(
    readonly byte: number,
    { format }: Context,
  ) {
    this.kernels = kernelsFor(FRAMING_KERNELS, format.backend ?? "auto");
  }

  /** For a new window, whose first `searched` bytes need no search. */
  restart(searched: number): void {
    this.searched = searched;
    this.known = this.taken = 0;
  }

  /** The first place from `from` on, or NOT_FOUND. Precondition: `from` never falls within one window. */
  find(bytes: Uint8Array, from: number): number {
    const { places } = this;
    for (;;) {
      for (; this.taken < this.known; this.taken++) if (places[this.taken] >= from) return places[this.taken];
      if (this.searched >= bytes.length) return NOT_FOUND;
      this.known = this.kernels.findByte(bytes, Math.max(from, this.searched), this.byte, places);
      this.taken = 0;
      this.searched = this.known === places.length ? places[this.known - 1] + 1 : bytes.length;
    }
  }
}

/** Whether any byte can be data, as in a packed or binary number. */
function hasBinaryData({ schema, format }: Context): boolean {
  const binary = ["packed", "binary", "float", "pointer", "index", "national", "dbcs"];
  const layouts = [schema.layout, ...(format.types?.layouts ?? [])];
  return layouts.some(({ fields }) => fields.some(({ type, varying }) => varying || binary.includes(type)));
}

class LineCutter extends Cutter {
  private readonly ends: ByteFinder;
  /** The other bytes that end lines in some files. */
  private readonly strays: readonly ByteFinder[];
  /** No stray lies between `position` and this place. */
  private nextStray = -1;
  private readonly isBinary = hasBinaryData(this.context);
  private readonly hasEscapes = this.context.format.lineNulls === true;
  private readonly isEncoded = this.hasEscapes || this.context.format.lineTabs === true;
  private readonly skipsBlanks = this.context.format.blankLines === "skip";

  constructor(context: Context, lineEnd: number) {
    super(context);
    this.ends = new ByteFinder(lineEnd, context);
    const others = (context.isEbcdic ? [EBCDIC_NL, EBCDIC_LF, CR] : [LF, CR]).filter((byte) => byte !== lineEnd);
    this.strays = others.map((byte) => new ByteFinder(byte, context));
  }

  override load(bytes: Uint8Array, origin: number, isLast: boolean): void {
    // The new window starts with the rest of the old, in which there is no line end.
    this.ends.restart(this.bytes.length - this.position);
    for (const finder of this.strays) finder.restart(0);
    this.nextStray = -1;
    super.load(bytes, origin, isLast);
  }

  /** The first that is not escaped, from `position` on. */
  private nextOf(finder: ByteFinder): number {
    const { bytes, position } = this;
    let at = finder.find(bytes, position);
    while (this.hasEscapes && at !== NOT_FOUND && isEscaped(bytes, position, at)) at = finder.find(bytes, at + 1);
    return at;
  }

  /**
   * Where a line that seems to run to `end` really ends. Another kind of line end within it counts only if the line is
   * too long without it, and where it could be data, only if it follows a whole record.
   */
  private endBefore(end: number): number {
    const { position: start, isBinary } = this;
    const { recordLength } = this.context;
    const isLong = end - start > recordLength;
    if (isBinary && !isLong) return end;
    const whole = start + recordLength;
    if (isBinary && whole + 1 < end && this.strays.some((finder) => this.nextOf(finder) === whole)) return whole;
    if (this.nextStray < start) {
      this.nextStray = NOT_FOUND;
      for (const finder of this.strays) this.nextStray = Math.min(this.nextStray, this.nextOf(finder));
    }
    const stray = this.nextStray;
    if (stray >= end) return end;
    if (isLong && !isBinary && stray - start <= recordLength && stray + 1 < end) return stray;
    const [other, usual] = [this.bytes[stray], this.ends.byte].map((byte) => END_NAMES[byte]);
    this.warn(`the line holds a ${other}, which is read as data, since the file's lines end in ${usual}`, 1);
    return end;
  }

  private isControl(byte: number, start: number, at: number): boolean {
    if (at < start || this.bytes[at] !== byte) return false;
    return !this.hasEscapes || !isEscaped(this.bytes, start, at);
  }

  next(): boolean {
    for (;;) {
      const { bytes, position: start } = this;
      const usual = this.nextOf(this.ends);
      if (usual === NOT_FOUND) this.checkSize(bytes.length - start);
      if (usual === NOT_FOUND && !this.isLast) return false;
      const last = usual === NOT_FOUND ? this.endOfLastLine() : usual - Number(this.isControl(CR, start, usual - 1));
      const end = this.endBefore(last);
      const next = end < last ? this.afterStray(end, last) : usual + 1;
      if (next > bytes.length) return this.lastLine(Math.min(end, bytes.length));
      // Lines that strays end are like a block, since only its length tells that they are lines.
      this.blockLeft = Number(end < last);
      this.mark = next - end > 1 ? (CR << 8) | bytes[end + 1] : bytes[end];
      if (this.line(end, next)) return true;
    }
  }

  /** A CR goes with a line end that follows it. */
  private afterStray(at: number, last: number): number {
    const { bytes } = this;
    const isPair = bytes[at] === CR && at + 1 < last && bytes[at + 1] !== CR;
    return at + (isPair && this.strays.some(({ byte }) => byte === bytes[at + 1]) ? 2 : 1);
  }

  private endOfLastLine(): number {
    if (this.mayEndInBlock) return NOT_FOUND;
    const { position: start } = this;
    let end = this.bytes.length;
    while (this.isControl(END_OF_FILE, start, end - 1) || this.isControl(CR, start, end - 1)) end--;
    return end;
  }

  private lastLine(end: number): boolean {
    this.mark = 0;
    if (end > this.position && this.line(end, end)) return true;
    this.passOver(this.bytes.length);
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

export const lines: Recfm = { cutter, joiner: (context, packer) => new LineJoiner(context, packer) };
