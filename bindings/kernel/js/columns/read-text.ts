// The JS twins of the kernels of assembly/columns/read/ for text.

import { absentFlags, eachValue, patternFlags, sentinelOrFault, type ValueSink } from "../../columns/each-value.js";
import { AS_TEXT, DOUBTFUL, type FieldReader, type TextField, type ValueBuffers } from "../../columns/read.js";

const NO_CHARACTER = 0xfffd;
const SHIFT_OUT = 0x0e;
const SHIFT_IN = 0x0f;
const HEX_DIGITS = "0123456789ABCDEF";

/** Returns false if the bytes are no text. */
type AddText = (field: TextField, bytes: Uint8Array, at: number, end: number, sink: ValueSink) => boolean;

const addSingleBytes: AddText = ({ characters = "" }, bytes, at, end, sink) => {
  for (let next = at; next < end; next++) {
    const code = characters.charCodeAt(bytes[next]);
    if (code === NO_CHARACTER) return false;
    sink.addCharacter(code);
  }
  return true;
};

const addDoubleBytes: AddText = ({ doubles }, bytes, at, end, sink) => {
  for (let next = at; next < end; next += 2) {
    const character = doubles?.()[256 * bytes[next] + bytes[next + 1]];
    if (character === undefined || character.charCodeAt(0) === NO_CHARACTER) return false;
    sink.addText(character);
  }
  return true;
};

const addMixed: AddText = (field, bytes, at, end, sink) => {
  let isShifted = false;
  for (let next = at; next < end; next++) {
    if (bytes[next] === SHIFT_OUT || bytes[next] === SHIFT_IN) isShifted = bytes[next] === SHIFT_OUT;
    else if (!isShifted) {
      if (!addSingleBytes(field, bytes, next, next + 1, sink)) return false;
    } else if (++next === end || !addDoubleBytes(field, bytes, next - 1, next + 1, sink)) return false;
  }
  return true;
};

const addNational: AddText = ({ encoding }, bytes, at, end, sink) => {
  const high = Number(encoding === "utf-16le");
  let text = "";
  for (let next = at; next < end; next += 2)
    text += String.fromCharCode((bytes[next + high] << 8) | bytes[next + 1 - high]);
  return sink.addText(text);
};

const addBytes: AddText = (_field, bytes, at, end, sink) => {
  for (let next = at; next < end; next++) sink.bytes[sink.size++] = bytes[next];
  return true;
};

const addHex: AddText = (_field, bytes, at, end, sink) => {
  for (let next = at; next < end; next++) sink.addText(HEX_DIGITS[bytes[next] >> 4] + HEX_DIGITS[bytes[next] & 15]);
  return true;
};

/** A character must be as short as it can be, and no surrogate. */
function isUtf8(bytes: Uint8Array, at: number, end: number): boolean {
  for (let next = at; next < end; ) {
    const first = bytes[next++];
    if (first < 0x80) continue;
    const extra = Math.clz32(~first << 24) - 1;
    if (extra < 1 || extra > 3 || next + extra > end) return false;
    let code = first & (0x3f >> extra);
    for (const last = next + extra; next < last; next++) {
      if (bytes[next] >> 6 !== 2) return false;
      code = (code << 6) | (bytes[next] & 0x3f);
    }
    if (code < (extra === 1 ? 0x80 : 2 << (5 * extra)) || code > 0x10ffff || code >> 11 === 0x1b) return false;
  }
  return true;
}

const addUtf8: AddText = (field, bytes, at, end, sink) => {
  if (!isUtf8(bytes, at, end)) return false;
  let cut = at;
  for (let left = field.mostCharacters || end - at; cut < end; cut++) if (bytes[cut] >> 6 !== 2 && left-- === 0) break;
  return addBytes(field, bytes, at, trimmedEnd(field, bytes, at, cut), sink);
};

const ADDERS: Readonly<Record<TextField["encoding"], AddText>> = {
  "single-byte": addSingleBytes,
  mixed: addMixed,
  "double-byte": addDoubleBytes,
  "utf-8": addUtf8,
  "utf-16be": addNational,
  "utf-16le": addNational,
  hex: addHex,
  bytes: addBytes,
};

function trimmedEnd({ trims, pad }: TextField, bytes: Uint8Array, at: number, whole: number): number {
  const unit = pad.length;
  let end = whole;
  for (; trims && end > at; end -= unit) {
    const first = bytes[end - unit];
    const last = bytes[end - 1];
    if ((first | last) !== 0 && (first !== pad[0] || last !== pad[unit - 1])) break;
  }
  return end;
}

/** The bytes in use. They may be more than the field has. */
function usedSize(field: TextField, bytes: Uint8Array, at: number, end: number): number {
  const { prefix, littleEndianPrefix } = field;
  if (!prefix) return field.runsToEnd ? end - at : field.length;
  let count = 0;
  for (let place = 0; place < prefix; place++)
    count = 256 * count + bytes[at + (littleEndianPrefix ? prefix - 1 - place : place)];
  return count * field.pad.length;
}

/** Tab, LF, form feed, CR, SUB, NEL, and what EBCDIC's FF is. */
const USUAL_CONTROLS = [0x09, 0x0a, 0x0c, 0x0d, 0x1a, 0x85, 0x9f];
const SHORT_TEXT_CHARACTERS = 4;

/**
 * Whether UTF-8 has, before its padding, a control character that text seldom has; and is short, or has another such or
 * a 00 as well. So neither 00s alone nor one stray byte in a long text counts.
 */
function isFullOfControls(text: Uint8Array, at: number, whole: number): boolean {
  let end = whole;
  while (end > at && (text[end - 1] | 0x20) === 0x20) end--;
  let [controls, nuls, characters] = [0, 0, 0];
  for (let next = at; next < end; next++) {
    const byte = text[next];
    if (byte >> 6 !== 2) characters++;
    if (byte >= 0x20 && (byte !== 0xc2 || text[next + 1] >= 0xa0)) continue;
    if (byte === 0) nuls++;
    else if (!USUAL_CONTROLS.includes(byte < 0x20 ? byte : text[next + 1])) controls++;
  }
  return controls > 0 && (controls + nuls > 1 || characters <= SHORT_TEXT_CHARACTERS);
}

/** A varying field is there if its record has the characters that are in use. */
export function textReader(bytes: Uint8Array, field: TextField, buffers: ValueBuffers): FieldReader {
  const { offset, length, prefix, patterns, nullFlags, marksControls } = field;
  const add = ADDERS[field.encoding];
  return eachValue({ offset, length: prefix }, buffers, AS_TEXT, (at, sink, end) => {
    const text = at + prefix;
    const size = usedSize(field, bytes, at, end);
    if (text + Math.min(size, length - prefix) > end) return absentFlags(end);
    if (size > length - prefix) return sentinelOrFault(field.overlongPatterns, bytes, at, length);
    const flags = patternFlags(patterns, bytes, text, size, nullFlags);
    if (flags) return flags;
    const start = sink.size;
    if (!add(field, bytes, text, trimmedEnd(field, bytes, text, text + size), sink))
      return sentinelOrFault(patterns, bytes, text, size);
    return marksControls && isFullOfControls(sink.bytes, start, sink.size) ? DOUBTFUL : 0;
  });
}
