// A bare length of two or four bytes before each record.

import type { SharedFormat } from "../record-format.js";
import { type Context, Cutter, type Recfm, refuseLength, wordAt } from "./recfm.js";

const WHAT = "record length";

/** What a length counts of its own bytes. */
function ownBytes({ rdwLength }: SharedFormat, wordSize: number): number {
  return rdwLength === "inclusive" ? wordSize : 0;
}

class PrefixCutter extends Cutter {
  private readonly isLittleEndian = this.context.format.rdwByteOrder === "little";
  private readonly own: number;

  constructor(
    context: Context,
    private readonly wordSize: number,
  ) {
    super(context);
    this.own = ownBytes(context.format, wordSize);
  }

  next(): boolean {
    const { position: at, wordSize } = this;
    if (!this.holdsWord(WHAT, at, wordSize)) return false;
    const size = wordAt(this.bytes, at, wordSize, this.isLittleEndian) - this.own;
    return this.holdsData(WHAT, at, wordSize, size) && this.found(at + wordSize, size, at + wordSize + size);
  }
}

export function prefixed(wordSize: 2 | 4): Recfm {
  return {
    cutter: (context) => new PrefixCutter(context, wordSize),
    joiner({ format }, packer) {
      const own = ownBytes(format, wordSize);
      const most = 256 ** wordSize - 1 - own;
      const isLittleEndian = format.rdwByteOrder === "little";
      return {
        put(at, size) {
          if (size > most) refuseLength(size, most, `a length of ${wordSize} bytes can count`);
          packer.addWord(size + own, wordSize, isLittleEndian);
          packer.addPiece(at, size);
        },
      };
    },
  };
}
