// Records of one length with nothing between them. Whole batches of them need neither this cutter nor this joiner.

import { Cutter, type Recfm, refuseLength } from "./recfm.js";

class FixedCutter extends Cutter {
  next(): boolean {
    const { position } = this;
    const size = this.context.recordLength;
    return this.holdsWord("record", position, size) && this.found(position, size, position + size);
  }
}

export const fixed: Recfm = {
  cutter: (context) => new FixedCutter(context),
  joiner: ({ recordLength, space }, packer) => ({
    put(at, size) {
      if (size > recordLength) refuseLength(size, recordLength, "a fixed record has");
      packer.addPiece(at, size);
      packer.addRepeated(space, recordLength - size);
    },
  }),
};
