// Text as bytes: what every character set offers, the Unicode ones, and hexadecimal.

import { fail } from "../errors.js";

/** A way of storing text as bytes. */
export interface Charset {
  /** The bytes in one character position. */
  readonly unit: 1 | 2;
  /** Throws for a character that it lacks. */
  encode(text: string): Uint8Array;
  /** Throws for bytes that are no character. */
  decode(bytes: Uint8Array): string;
  /** Cuts text into its characters, where those are not simply its code points. */
  split?(text: string): string[];
}

const HEX_DIGITS = "0123456789ABCDEF";
/** Longer text is not joined piece by piece, which would make a rope that fills the heap. */
const MOST_JOINED_BYTES = 64;

export function toHex(bytes: Uint8Array): string {
  if (bytes.length > MOST_JOINED_BYTES) {
    const codes = new Uint8Array(2 * bytes.length);
    for (let at = 0; at < codes.length; at++)
      codes[at] = HEX_DIGITS.charCodeAt((bytes[at >> 1] >> (at & 1 ? 0 : 4)) & 15);
    return new TextDecoder().decode(codes);
  }
  let hex = "";
  for (const byte of bytes) hex += HEX_DIGITS[byte >> 4] + HEX_DIGITS[byte & 15];
  return hex;
}

/** Precondition: only hex digits, of either case. */
export function fromHex(hex: string): Uint8Array {
  const nibbleAt = (at: number): number => (hex.charCodeAt(at) & 15) + 9 * (hex.charCodeAt(at) >> 6);
  const bytes = new Uint8Array(hex.length >> 1);
  for (let at = 0; at < bytes.length; at++) bytes[at] = 16 * nibbleAt(2 * at) + nibbleAt(2 * at + 1);
  return bytes;
}

export function joinBytes(parts: readonly Uint8Array[]): Uint8Array {
  const bytes = new Uint8Array(parts.reduce((length, part) => length + part.length, 0));
  let at = 0;
  for (const part of parts) {
    bytes.set(part, at);
    at += part.length;
  }
  return bytes;
}

export function refuseCharacter(character: string, where: string): never {
  const codePoint = (character.codePointAt(0) as number).toString(16).toUpperCase().padStart(4, "0");
  return fail("UNMAPPABLE_CHARACTER", `${where} has no character "${character}" (U+${codePoint})`);
}

export function refuseBytes(bytes: Uint8Array, where: string): never {
  return fail("INVALID_DATA", `X'${toHex(bytes.subarray(0, 32))}' is not text in ${where}`);
}

export function utf16(littleEndian: boolean): Charset {
  const high = Number(littleEndian);
  return {
    unit: 2,
    encode(text) {
      const bytes = new Uint8Array(2 * text.length);
      for (let at = 0; at < text.length; at++) {
        bytes[2 * at + high] = text.charCodeAt(at) >> 8;
        bytes[2 * at + 1 - high] = text.charCodeAt(at);
      }
      return bytes;
    },
    decode(bytes) {
      let text = "";
      for (let at = 0; at < bytes.length; at += 2) {
        text += String.fromCharCode((bytes[at + high] << 8) | bytes[at + 1 - high]);
      }
      return text;
    },
  };
}

export const UTF8: Charset = {
  unit: 1,
  encode(text) {
    const loneSurrogate = /\p{Cs}/u.exec(text);
    return loneSurrogate ? refuseCharacter(loneSurrogate[0], "UTF-8") : new TextEncoder().encode(text);
  },
  decode(bytes) {
    try {
      // Copied, because browsers do not decode shared memory.
      return new TextDecoder("utf-8", { fatal: true, ignoreBOM: true }).decode(new Uint8Array(bytes));
    } catch {
      return refuseBytes(bytes, "UTF-8");
    }
  },
};

/** As many whole characters as fit in `size` bytes, from the start of the text or from its end. */
export function encodeToFit(text: string, charset: Charset, size: number, keepEnd: boolean): Uint8Array {
  const whole = charset.encode(text);
  if (whole.length <= size) return whole;
  const characters = charset.split?.(text) ?? [...text];
  const take = (count: number): Uint8Array => {
    const start = keepEnd ? characters.length - count : 0;
    return charset.encode(characters.slice(start, start + count).join(""));
  };
  let fits = 0;
  for (let tooMany = Math.min(characters.length, size + 1); tooMany - fits > 1; ) {
    const count = (fits + tooMany) >> 1;
    if (take(count).length <= size) fits = count;
    else tooMany = count;
  }
  return take(fits);
}
