// The projections of text, with their JS twins.

import { NO_VALUE, type Projection, type Varying } from "../kernel.js";
import { usedBytes } from "../operands.js";
import { repeated } from "../single/repeat.js";
import { packPlan, packVarying } from "../wasm/staging.js";

/** Where a field's characters are. */
export interface TextPlace {
  readonly varying?: Varying;
  readonly start: number;
  /** The most bytes that they take. */
  readonly size: number;
  /** They are little-endian UTF-16. */
  readonly swaps: boolean;
}

/**
 * The characters in use, big-endian, and then what `filler`, repeated from the start, has in the other positions. The
 * byte at `sign.at`, counted from the first character, is replaced by its entry in `sign.table`.
 */
export function textProjection(
  { varying, start, size, swaps }: TextPlace,
  filler: Uint8Array,
  sign?: { readonly at: number; readonly table: Uint8Array },
): Projection {
  const padding = repeated(filler, size);
  return {
    kernel: "text",
    length: size,
    rowLength: size,
    pack: () => packPlan([packVarying(varying), start, size, +swaps, sign?.at ?? -1, 0, 0, 0, 0], padding, sign?.table),
    write(bytes, at, key, to) {
      const used = varying ? usedBytes(bytes, at, varying) : size;
      for (let index = 0; index < size; index++) {
        key[to + index] = index < used ? bytes[at + start + (index ^ +swaps)] : padding[index];
      }
      if (sign) key[to + (sign.at ^ +swaps)] = sign.table[bytes[at + start + sign.at]];
      return used > size ? NO_VALUE : 0;
    },
  };
}

/** From one character set to UTF-8 or big-endian UTF-16. */
export interface Transcoding {
  /** Every character takes two bytes; or, `hasShifts`, those between shift-out and shift-in do. */
  readonly isDouble: boolean;
  readonly hasShifts: boolean;
  /** The character of each byte, and after those of each pair of bytes. Nothing for UTF-16. */
  readonly characters?: () => ArrayLike<string | undefined>;
  readonly toUtf8: boolean;
  /** The same for a whole text, which the twin uses. Nothing if the bytes are no text. */
  convert(text: Uint8Array): Uint8Array | undefined;
}

/** The kernel leaves to the twin any character that is not one UTF-16 unit. */
function unitsOf(characters: ArrayLike<string | undefined>): Uint8Array {
  const table = new Uint8Array(2 * characters.length);
  for (let code = 0; code < characters.length; code++) {
    const character = characters[code];
    const unit = character?.length === 1 && character !== "\ufffd" ? character.charCodeAt(0) : 0xffff;
    table[2 * code] = unit;
    table[2 * code + 1] = unit >> 8;
  }
  return table;
}

/** The characters in use, transcoded, and then the rest of `padding`. */
export function transcodedProjection(
  { varying, start, size, swaps }: TextPlace,
  { isDouble, hasShifts, characters, toUtf8, convert }: Transcoding,
  padding: Uint8Array,
): Projection {
  const words = [packVarying(varying), start, size, +swaps, 0, +isDouble, +hasShifts, +!!characters, +toUtf8];
  return {
    kernel: "transcode",
    length: padding.length,
    rowLength: padding.length,
    pack: () => packPlan(words, padding, characters && unitsOf(characters())),
    write(bytes, at, key, to) {
      const used = varying ? usedBytes(bytes, at, varying) : size;
      const text = used <= size && convert(bytes.subarray(at + start, at + start + used));
      if (!text) return NO_VALUE;
      key.set(padding, to);
      key.set(text, to);
      return 0;
    },
  };
}
