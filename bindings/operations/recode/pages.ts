// The byte tables from one code page to another, which leave LOW-VALUE and HIGH-VALUE as they are.

import { type CodePage, NO_CHARACTER } from "../../encoding/code-page.js";
import { DEFER, type Translation } from "../../kernel/recode.js";

export const LOW_VALUE = 0x00;
export const HIGH_VALUE = 0xff;

export interface PagePair {
  /** The source has a character at FF, such as ÿ or я, so only a whole field of them is HIGH-VALUES. */
  readonly hasLetterAtHigh: boolean;
  /** The character of each byte, where the target has it in one byte; else DEFER and the byte itself. */
  readonly entries: Uint16Array;
  /** For the kernel, on fields. */
  readonly ofFields: Translation;
  /** For the kernel, on bytes of no field. */
  readonly ofGaps: Translation;
}

function entryOf(byte: number, from: CodePage, to: CodePage): number {
  if (from === to) return byte;
  const character = from.characters[byte];
  const translated = character === NO_CHARACTER ? undefined : to.bytesByCharacter.get(character.charCodeAt(0));
  return translated ?? DEFER | byte;
}

function build(from: CodePage, to: CodePage): PagePair {
  const atHigh = from.characters[HIGH_VALUE];
  const hasLetterAtHigh = from !== to && atHigh !== NO_CHARACTER && !/\p{Cc}/u.test(atHigh);
  const entries = Uint16Array.from({ length: 256 }, (_, byte) => entryOf(byte, from, to));
  entries[LOW_VALUE] = LOW_VALUE;
  if (!hasLetterAtHigh) entries[HIGH_VALUE] = HIGH_VALUE;
  const isCommon = Array.from(from.characters, (character) => character >= " " && character <= "~");
  const withHigh = (entry: number): Translation => ({ entries: entries.slice().fill(entry, HIGH_VALUE), isCommon });
  return {
    hasLetterAtHigh,
    entries,
    ofFields: withHigh(hasLetterAtHigh ? DEFER : HIGH_VALUE),
    ofGaps: withHigh(HIGH_VALUE),
  };
}

const pairs = new WeakMap<CodePage, WeakMap<CodePage, PagePair>>();

export function pagePair(from: CodePage, to: CodePage): PagePair {
  const known = pairs.get(from) ?? new WeakMap<CodePage, PagePair>();
  const pair = known.get(to) ?? build(from, to);
  pairs.set(from, known.set(to, pair));
  return pair;
}

/** Translates byte for byte, and leaves a byte that has no translation as it is. Returns whether all had one. */
export function translateBytes(source: Uint8Array, target: Uint8Array, entries: Uint16Array): boolean {
  let seen = 0;
  for (let at = 0; at < source.length; at++) {
    target[at] = entries[source[at]];
    seen |= entries[source[at]];
  }
  return seen < DEFER;
}
