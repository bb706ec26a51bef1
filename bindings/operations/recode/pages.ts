// The byte tables from one code page to another, under which LOW-VALUE and HIGH-VALUE among text stay what they are.

import { type CodePage, NO_CHARACTER } from "../../encoding/code-page.js";
import type { Storage } from "../../items/storage.js";
import { DEFER, type Translation } from "../../kernel/recode.js";
import { sentinelPatterns } from "../../rules/sentinels.js";
import { asText } from "./conversion.js";

export interface PagePair {
  /** The source's HIGH-VALUE, unless that is a letter such as ÿ or я, of which only a whole field is HIGH-VALUES. */
  readonly mark?: number;
  /** The target's HIGH-VALUE. */
  readonly targetMark: number;
  /** The character of each byte, where the target has it in one byte; else DEFER and the byte itself. */
  readonly entries: Uint16Array;
  /** The bytes of which a whole field is a sentinel on one side, but would not be translated to one on the other. */
  readonly unsure: readonly number[];
  /** For the kernel, on fields. It defers those of `unsure` that are rare in text. */
  readonly ofFields: Translation;
  /** For the kernel, on bytes of no field. */
  readonly ofGaps: Translation;
}

/** A page, and its bytes for SPACES, LOW-VALUES and HIGH-VALUES. */
interface Side {
  readonly page: CodePage;
  readonly sentinels: readonly number[];
}

function entryOf(byte: number, from: CodePage, to: CodePage): number {
  if (from === to || byte === 0) return byte;
  const character = from.characters[byte];
  const translated = character === NO_CHARACTER ? undefined : to.bytesByCharacter.get(character.charCodeAt(0));
  return translated ?? DEFER | byte;
}

function isLetter(character: string): boolean {
  return character !== NO_CHARACTER && !/\p{Cc}/u.test(character);
}

function build(from: Side, to: Side): PagePair {
  const { characters } = from.page;
  const [high, targetMark] = [from.sentinels[2], to.sentinels[2]];
  const mark = from.page === to.page || high === 0 || isLetter(characters[high]) ? undefined : high;
  const entries = Uint16Array.from({ length: 256 }, (_, byte) => entryOf(byte, from.page, to.page));
  if (mark !== undefined) entries[mark] = targetMark;
  const unsure = [...entries.keys()].filter(
    (byte) =>
      (byte === high && mark === undefined && from.page !== to.page) ||
      from.sentinels.some((sentinel, index) => (byte === sentinel) !== (entries[byte] === to.sentinels[index])),
  );
  const isCommon = Array.from(characters, (character) => character >= " " && character <= "~");
  const [ofFields, ofGaps] = [entries.slice(), entries.slice()];
  if (high !== 0) ofGaps[high] = targetMark;
  for (const byte of unsure) if (byte !== 0 && !isCommon[byte] && characters[byte] <= "\xff") ofFields[byte] |= DEFER;
  return {
    mark,
    targetMark,
    entries,
    unsure,
    ofFields: { entries: ofFields, isCommon },
    ofGaps: { entries: ofGaps, isCommon },
  };
}

const pairs = new WeakMap<CodePage, WeakMap<CodePage, Map<string, PagePair>>>();

function sideOf(storage: Storage): Side {
  const patterns = sentinelPatterns(asText(storage));
  const own = patterns.filter(({ flag }, index) => flag !== patterns[index - 1]?.flag);
  return { page: storage.page, sentinels: own.map(({ bytes }) => bytes[0]) };
}

/** For the bytes of an item on both sides, taken as text. */
export function pagePair(from: Storage, to: Storage): PagePair {
  const sides = [sideOf(from), sideOf(to)] as const;
  const key = sides.map(({ sentinels }) => sentinels).join();
  const ofSource = pairs.get(from.page) ?? new WeakMap<CodePage, Map<string, PagePair>>();
  const known = ofSource.get(to.page) ?? new Map<string, PagePair>();
  const pair = known.get(key) ?? build(...sides);
  pairs.set(from.page, ofSource.set(to.page, known.set(key, pair)));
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
