// Records that hold their own length in one of their fields.

import { fieldNamed } from "../../batch/targets.js";
import type { IntegerCodec } from "../../encoding/integers.js";
import { fail } from "../../errors.js";
import { approximate } from "../../kernel/single/read-number.js";
import { type Context, Cutter, type Recfm } from "./recfm.js";

export interface LengthField {
  readonly name: string;
  readonly offset: number;
  readonly end: number;
  readonly adjust: number;
  readonly codec: IntegerCodec;
}

export function lengthFieldOf({ schema, format: { lengthField = "", lengthAdjust = 0 } }: Context): LengthField {
  const { name, offset, storage, open } = fieldNamed(schema, lengthField);
  const refuse = (problem: string): never => fail("INVALID_ARGUMENT", `a length field ${problem}`, { item: name });
  if (!storage.integer || storage.scale !== 0) return refuse("must be a whole number: zoned, packed or binary");
  if (open.length > 0) refuse("cannot be a table");
  if (schema.rules.odoSlide && schema.nodes.some(({ counter, field }) => counter && field.offset <= offset))
    refuse("cannot stand behind a variable table");
  return { name, offset, end: offset + storage.descriptor.length, adjust: lengthAdjust, codec: storage.integer };
}

/** The whole length that the record at `at` claims, or NaN. */
export function claimedSize({ offset, adjust, codec }: LengthField, bytes: Uint8Array, at: number): number {
  return approximate(bytes, at + offset, codec.format) + adjust;
}

class LengthFieldCutter extends Cutter {
  private readonly field = lengthFieldOf(this.context);

  next(): boolean {
    const { bytes, position: at, field } = this;
    if (!this.holdsWord("record", at, field.end)) return false;
    const size = claimedSize(field, bytes, at);
    const left = bytes.length - at;
    if (Number.isNaN(size)) this.refuseField("holds no number");
    if (size < field.end)
      this.refuseField(`makes its record ${size} bytes long, which would not hold the field itself`);
    if (size > this.context.maxSize)
      this.refuseField(`promises ${size} bytes, more than the limit of ${this.context.maxSize}`);
    if (size <= left) return this.found(at, size, at + size);
    return this.isLast && this.refuseField(`promises ${size} bytes, but only ${left} are left`);
  }

  private refuseField(problem: string): never {
    const { name, offset, end } = this.field;
    return this.refuse(`length field ${name}`, this.position + offset, end - offset, problem);
  }
}

export const lengthField: Recfm = {
  cutter: (context) => new LengthFieldCutter(context),
  joiner(context, packer) {
    const field = lengthFieldOf(context);
    const { name, offset, end, adjust, codec } = field;
    return {
      put(at, size) {
        const claimed = claimedSize(field, packer.records, at);
        if (claimed !== size || size < end) {
          const value = BigInt(size - adjust);
          // A new record that was given no length gets its own. Any other would be cut wrongly when it is read.
          const canSet = claimed === adjust && size >= end && value >= codec.min && value <= codec.max;
          const says = Number.isNaN(claimed) ? "holds no number" : `makes it ${claimed}`;
          if (!canSet) fail("RECORD_FORMAT", `has ${size} bytes, but its length field ${name} ${says}`);
          packer.records.set(codec.encode(value), at + offset);
        }
        packer.addPiece(at, size);
      },
    };
  },
};
