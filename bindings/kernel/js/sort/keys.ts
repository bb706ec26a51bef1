// The twins of assembly/sort/keys/parts.ts.

import type { Column } from "../../kernel.js";
import type { KeyPart } from "../../sort-family.js";

export function writeKeys({ weights, format, descending }: KeyPart, fields: Column, count: number, keys: Column): void {
  const { bytes, stride } = fields;
  const { bytes: target, length } = keys;
  const flip = descending ? 0xff : 0;
  for (
    let record = 0, from = fields.offset, to = keys.offset;
    record < count;
    record++, from += stride, to += keys.stride
  ) {
    if (weights) for (let at = 0; at < length; at++) target[to + at] = weights[bytes[from + at]] ^ flip;
    else if (format) {
      for (let at = 0; at < length; at++)
        target[to + at] = bytes[from + (format.littleEndian ? length - 1 - at : at)] ^ flip;
      if (format.signed) target[to] ^= 0x80;
    } else {
      target[to] = bytes[from] ^ flip;
      for (let at = 1; at < length; at++)
        target[to + at] = ((bytes[from + 2 * at - 1] << 4) | (bytes[from + 2 * at] & 15)) ^ flip;
    }
  }
}
