// Converts text of every class from one code page or byte order to another.

import { encodingOf, textField } from "../../batch/stored/text-field.js";
import { type Charset, encodeToFit, joinBytes } from "../../encoding/charset.js";
import { byteOf, NO_CHARACTER } from "../../encoding/code-page.js";
import { hasDoubleBytes } from "../../encoding/mixed-page.js";
import { faultsOf } from "../../errors.js";
import { currentSize, type Storage } from "../../items/storage.js";
import { DEFER, type FieldStep, type Transcoding } from "../../kernel/recode.js";
import { type Conversion, type Convert, sizesOf, type Trouble } from "./conversion.js";
import { type PagePair, pagePair, translateBytes } from "./pages.js";
import { carriedBytes } from "./sentinels.js";

const ENDS_IN_HIGH: Trouble = {
  code: "INVALID_DATA",
  cause: "the text ends in X'FF', which was taken as a letter and not as HIGH-VALUE",
  isDoubt: true,
};
const BAD_LENGTH: Trouble = { code: "INVALID_DATA", cause: "the length of the varying field is out of range" };

interface Sides extends PagePair {
  readonly from: Storage;
  readonly to: Storage;
}

interface Encoded {
  readonly bytes: Uint8Array;
  readonly trouble?: Trouble;
}

function attempt<Result>(work: () => Result): Result | Trouble {
  try {
    return work();
  } catch (error) {
    const [{ code, message }] = faultsOf(error);
    return code === "UNMAPPABLE_CHARACTER"
      ? { code, cause: message }
      : { code: "INVALID_DATA", cause: "it is not text" };
  }
}

function tooLong({ page }: Storage): Trouble {
  return { code: "TRUNCATED", cause: `the text is longer than the field in code page ${page.name}` };
}

/** What stands for a character that is lost: a question mark, or among double-byte characters a space. */
function substituteOf({ textClass }: Storage): string {
  return textClass === "dbcs" ? "\u3000" : "?";
}

/** The text of bytes that are not all characters. */
function salvaged(bytes: Uint8Array, from: Storage): string {
  const { unit } = from.charset;
  let text = "";
  for (let at = 0; at < bytes.length; at += unit) {
    const character = attempt(() => from.charset.decode(bytes.subarray(at, at + unit)));
    text += typeof character === "string" ? character : substituteOf(from);
  }
  return text;
}

/** The same characters in the target's charset, in at most `room` bytes. */
function transcode(source: Uint8Array, from: Storage, to: Storage, room: number): Encoded {
  const decoded = attempt(() => from.charset.decode(source));
  const text = typeof decoded === "string" ? decoded : salvaged(source, from);
  const encoded = attempt(() => to.charset.encode(text));
  const troubles = [decoded, encoded].filter((result) => typeof result === "object" && "cause" in result);
  if (encoded instanceof Uint8Array && encoded.length <= room) return { bytes: encoded, trouble: troubles[0] };
  const isKnown = (character: string): boolean => attempt(() => to.charset.encode(character)) instanceof Uint8Array;
  const known = Array.from(text, (character) => (isKnown(character) ? character : substituteOf(to))).join("");
  return { bytes: encodeToFit(known, to.charset, room, false), trouble: troubles[0] ?? tooLong(to) };
}

/** As `transcode`, but a HIGH-VALUE among the characters stays one. */
function transcodeAroundHigh(source: Uint8Array, { from, to, mark, targetMark }: Sides, room: number): Encoded {
  if (mark === undefined) return transcode(source, from, to, room);
  const parts: Uint8Array[] = [];
  let trouble: Trouble | undefined;
  let left = room;
  for (let start = 0; start < source.length; ) {
    const high = source.indexOf(mark, start);
    const end = high < 0 ? source.length : high;
    const marks = high < 0 ? new Uint8Array(0) : Uint8Array.of(targetMark);
    const part = transcode(source.subarray(start, end), from, to, Math.max(0, left - marks.length));
    if (marks.length > left) return { bytes: joinBytes(parts), trouble: trouble ?? tooLong(to) };
    parts.push(part.bytes, marks);
    trouble ??= part.trouble;
    left -= part.bytes.length + marks.length;
    start = end + 1;
  }
  return { bytes: joinBytes(parts), trouble };
}

/** Text whose length may change: its padding takes up the difference. */
function convertPadded(source: Uint8Array, target: Uint8Array, sides: Sides): Trouble | undefined {
  const { from, entries, mark } = sides;
  const space = byteOf(from.page, " ");
  const isPad = (byte: number): boolean => byte === space || byte === 0 || byte === mark;
  let start = 0;
  let end = source.length;
  if (from.descriptor.justified) while (start < end && isPad(source[start])) start++;
  else while (end > start && isPad(source[end - 1])) end--;
  const { bytes, trouble } = transcodeAroundHigh(source.subarray(start, end), sides, target.length);
  const at = from.descriptor.justified ? target.length - bytes.length : 0;
  // The padding stays where it was; where the text has shrunk, the byte of padding next to it is repeated.
  const nearest = (from.descriptor.justified ? source[start - 1] : source[end]) ?? space;
  for (let index = 0; index < target.length; index++) {
    target[index] = entries[index >= start && index < end ? nearest : source[index]];
  }
  target.set(bytes, at);
  return trouble;
}

function alphanumericConverter(sides: Sides): Convert {
  const { entries, unsure, mark, from } = sides;
  const isHighLetter = mark === undefined && from.rules.highByte === 0xff && unsure.includes(0xff);
  return (source, target) => {
    const trouble = translateBytes(source, target, entries) ? undefined : convertPadded(source, target, sides);
    return trouble ?? (isHighLetter && source[source.length - 1] === 0xff ? ENDS_IN_HIGH : undefined);
  };
}

function doubleByteConverter(from: Storage, to: Storage): Convert {
  const pad = byteOf(to.page, " ");
  return (source, target) => {
    const { bytes, trouble } = transcode(source, from, to, target.length);
    target.fill(pad).set(bytes);
    return trouble;
  };
}

export const swapPairs: Convert = (source, target) => {
  for (let at = 0; at < source.length; at++) target[at] = source[at ^ 1] ?? source[at];
  return undefined;
};

function storePrefix(target: Uint8Array, prefix: number, count: number): void {
  for (let at = 0; at < prefix; at++) target[at] = count >>> (8 * (prefix - 1 - at));
}

/** The bytes past the current length are no text, and are translated as far as they can be. */
function varyingConverter(sides: Sides): Convert {
  const { from, to, entries, ofGaps } = sides;
  const { prefix, charset, textClass } = from;
  return (source, target) => {
    const size = currentSize(from, source, 0);
    const data = source.subarray(prefix);
    const targetData = target.subarray(prefix);
    target.set(source);
    if (textClass === "national") swapPairs(data, targetData);
    else translateBytes(data, targetData, ofGaps.entries);
    if (size === undefined) return BAD_LENGTH;
    const used = data.subarray(0, size);
    if (textClass === "national") return undefined;
    if (textClass === "alphanumeric" && used.every((byte) => entries[byte] < DEFER)) {
      translateBytes(used, targetData, entries);
      return undefined;
    }
    const { bytes, trouble } = transcodeAroundHigh(used, sides, to.size);
    targetData.fill(byteOf(to.page, " "), 0, size).set(bytes);
    storePrefix(target, prefix, bytes.length / charset.unit);
    return trouble;
  };
}

function isSameByteOrder(from: Charset, to: Charset): boolean {
  return from.encode("A")[0] === to.encode("A")[0];
}

/** Whether the item's bytes are the same on both sides. */
export function isSameText(from: Storage, to: Storage): boolean {
  if (from.textClass === "national") return isSameByteOrder(from.charset, to.charset);
  return from.textClass === "utf8" || from.page === to.page;
}

/** Nothing where each character is one byte on both sides, and for what only the host can do. */
function transcodingOf({ from, to, mark, unsure }: Sides): Transcoding | undefined {
  const { page, textClass, descriptor } = from;
  const doubles = hasDoubleBytes(page.doubleByte) ? page.doubleByte.characters : undefined;
  const isWide =
    textClass === "dbcs"
      ? doubles && to.page.doubleByte
      : page.kind !== "single-byte" || to.page.kind !== "single-byte";
  if (!isWide || descriptor.justified) return undefined;
  const isSpecial = (byte: number): boolean => byte === mark || unsure.includes(byte);
  const characters = Array.from(page.characters, (character, byte) =>
    isSpecial(byte) ? NO_CHARACTER : character,
  ).join("");
  return { encoding: encodingOf(from), space: byteOf(page, " "), characters, doubles, target: textField(to) };
}

/** For an item that `isSameText` has said no to. */
export function textConversion(from: Storage, to: Storage): Conversion {
  const sizes = sizesOf(from, to);
  const { prefix, textClass } = from;
  const sides = { ...pagePair(from, to), from, to };
  if (textClass !== "alphanumeric" && prefix)
    return { step: { kind: "host", ...sizes }, convert: varyingConverter(sides) };
  if (textClass === "national") return { step: { kind: "swap", ...sizes }, convert: swapPairs, convertPart: swapPairs };
  const transcoding = transcodingOf(sides);
  if (textClass === "dbcs") {
    const convert = doubleByteConverter(from, to);
    const step: FieldStep = transcoding
      ? { kind: "characters", ...sizes, transcoding }
      : { kind: "uniform", ...sizes, carried: carriedBytes(from, to) };
    return { step, convert, convertPart: convert };
  }
  const translation = sides.ofFields;
  const watched = sides.unsure.filter((byte) => translation.entries[byte] < DEFER);
  const text = { ...sizes, translation, watched: watched.length > 0 ? watched : undefined };
  if (prefix) return { step: { kind: "varying", prefix, ...text, transcoding }, convert: varyingConverter(sides) };
  const convert = alphanumericConverter(sides);
  const step: FieldStep = transcoding ? { kind: "characters", ...text, transcoding } : { kind: "text", ...text };
  return { step, convert, convertPart: convert };
}
