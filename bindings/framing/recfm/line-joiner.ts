// Writes text lines, and refuses a record that would not be read back from one.

import { advise, fail } from "../../errors.js";
import { isSameBytes } from "../byte-queue.js";
import type { Oddity } from "../frames.js";
import type { Packer } from "../packer.js";
import { CR, EBCDIC_LF, EBCDIC_NL, escaped, hasControlByte, LF, tabOf, unescaped } from "./line-escapes.js";
import type { Context, Joiner } from "./recfm.js";

/** The mark that new lines get. */
export function defaultLineEnd({ format: { lineEnd }, isEbcdic }: Context): number {
  if (lineEnd === "nl" && !isEbcdic) fail("INVALID_ARGUMENT", "only an EBCDIC code page has the line end NL");
  const lf = isEbcdic ? EBCDIC_LF : LF;
  return { lf, crlf: (CR << 8) | lf, cr: CR, nl: EBCDIC_NL }[lineEnd ?? (isEbcdic ? "nl" : "lf")];
}

export class LineJoiner implements Joiner {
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
    if (this.context.format.lineTabs && records.subarray(at, at + size).includes(tabOf(this.context)))
      fail("RECORD_FORMAT", advise`would hold a tab, which is read back as spaces under ${{ lineTabs: true }}`);
  }

  held(): number {
    // The packer is about to be given other records.
    this.searchedFrom = Number.POSITIVE_INFINITY;
    return 0;
  }
}
