// RECFM=V without its blocks: each record follows a record descriptor word.

import { DescriptorWords, MAX_HALF, RECORD_WORD, WORD_BYTES } from "./descriptor-words.js";
import { Cutter, type Recfm } from "./recfm.js";

class VariableCutter extends Cutter {
  override readonly words = new DescriptorWords(this.context.format);

  next(): boolean {
    const { bytes, position: at, words } = this;
    if (!this.holdsWord(RECORD_WORD, at, WORD_BYTES)) return false;
    const first = (bytes[at] << 8) | bytes[at + 1];
    const size = words.recordSize(first, (bytes[at + 2] << 8) | bytes[at + 3]);
    if (!this.holdsData(RECORD_WORD, at, WORD_BYTES, size)) return false;
    this.mark = words.markOf(first);
    return this.found(at + WORD_BYTES, size, at + WORD_BYTES + size);
  }
}

export const variable: Recfm = {
  cutter: (context) => new VariableCutter(context),
  joiner({ format }, packer) {
    const words = new DescriptorWords(format);
    return {
      putAll(stride, sizes) {
        const canJoin = !words.isLittleEndian && stride + words.own <= MAX_HALF;
        return canJoin && packer.addDescribed(stride, sizes, words.own);
      },
      put(at, size, mark) {
        packer.addWord(words.recordWord(size, mark), WORD_BYTES);
        packer.addPiece(at, size);
      },
    };
  },
};
