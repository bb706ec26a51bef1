// Fujitsu's variable records: a little-endian length of four bytes before the data, and again after it.

import { Cutter, type Recfm, wordAt } from "./recfm.js";

const WORD_BYTES = 4;
const WHAT = "record length";

class FujitsuCutter extends Cutter {
  next(): boolean {
    const { bytes, position: at } = this;
    if (!this.holdsWord(WHAT, at, WORD_BYTES)) return false;
    const size = wordAt(bytes, at, WORD_BYTES, true);
    const end = at + WORD_BYTES + size;
    if (!this.holdsData(WHAT, at, WORD_BYTES, size) || !this.holdsWord(WHAT, end, WORD_BYTES, false)) return false;
    if (wordAt(bytes, end, WORD_BYTES, true) !== size)
      this.refuse(WHAT, end, WORD_BYTES, `is not the ${size} that stands before the record`);
    return this.found(at + WORD_BYTES, size, end + WORD_BYTES);
  }
}

export const fujitsu: Recfm = {
  cutter: (context) => new FujitsuCutter(context),
  joiner: (_, packer) => ({
    put(at, size) {
      packer.addWord(size, WORD_BYTES, true);
      packer.addPiece(at, size);
      packer.addWord(size, WORD_BYTES, true);
    },
  }),
};
