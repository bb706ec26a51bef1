// The JS twin of the classify kernel.

import {
  ABSENT_FLAG,
  FLAG_COUNT,
  INVALID_FLAG,
  NOT_NUMERIC,
  NOT_NUMERIC_IF_ZERO,
  type NumberFormat,
  type Probe,
  SPACES_FLAG,
  type Survey,
  UNORDERED_FLAG,
  ZERO_FLAG,
} from "../kernel.js";
import { isUniform, usedBytes } from "../operands.js";
import { approximate } from "../single/read-number.js";
import { WINDOW_BYTES } from "../tuning.js";

/** The byte beside the first that rules out most patterns: the other of a character, or the last of a number. */
export function secondByte({ patterns, length, varying }: Probe): number {
  return !varying && patterns.some(({ bytes }) => bytes.length > 2) ? length - 1 : 1;
}

const byteTables = /* @__PURE__ */ new WeakMap<Probe["patterns"], Uint8Array>();

/** For each byte, the flags of the patterns that start with it; and above them, of those whose `secondByte` it is. */
export function flagsByByte(probe: Probe): Uint8Array {
  let table = byteTables.get(probe.patterns);
  if (!table) {
    table = new Uint8Array(256);
    for (const { flag, bytes } of probe.patterns) {
      table[bytes[0]] |= flag;
      if (!isSimple(probe)) table[bytes[secondByte(probe) % bytes.length]] |= flag << 4;
    }
    byteTables.set(probe.patterns, table);
  }
  return table;
}

/** Each pattern is one byte, all over the field. */
export function isSimple({ patterns, varying }: Probe): boolean {
  return !varying && patterns.every((pattern) => pattern.bytes.length === 1);
}

function matchingFlags(bytes: Uint8Array, start: number, length: number, { patterns }: Probe): number {
  let found = 0;
  for (const { flag, bytes: pattern } of patterns) {
    let at = 0;
    while (at < length && bytes[start + at] === pattern[at % pattern.length]) at++;
    if (at === length) found |= flag;
  }
  return found;
}

function varyingFlags(bytes: Uint8Array, at: number, probe: Probe, varying: NonNullable<Probe["varying"]>): number {
  const used = usedBytes(bytes, at, varying);
  if (varying.prefix + used <= probe.length)
    return used ? matchingFlags(bytes, at + varying.prefix, used, probe) : SPACES_FLAG;
  return INVALID_FLAG | (isUniform(bytes.subarray(at, at + probe.length)) ? varying.whole[bytes[at]] : 0);
}

/** Zero goes by the value, and invalid by the NUMERIC test, so a field can be both. */
function decimalFlags(bytes: Uint8Array, at: number, format: NumberFormat): number {
  const value = approximate(bytes, at, format);
  if (Number.isNaN(value)) return INVALID_FLAG;
  const sign = format.signs[bytes[at + format.signAt]];
  if (value !== 0) return sign & NOT_NUMERIC ? INVALID_FLAG : 0;
  return sign & (NOT_NUMERIC | NOT_NUMERIC_IF_ZERO) ? ZERO_FLAG | INVALID_FLAG : ZERO_FLAG;
}

/** Walks each field down a block of records that stays in the cache. */
export function classify(survey: Survey, first: number, count: number): void {
  const block = Math.max(64, Math.floor(WINDOW_BYTES / survey.records.stride) & ~7);
  for (let start = first; start < first + count; start += block) {
    const end = Math.min(start + block, first + count);
    for (let index = 0; index < survey.probes.length; index++) classifyField(survey, index, start, end);
  }
}

function classifyField({ records, probes, findings, reach }: Survey, index: number, start: number, end: number): void {
  const { bytes, stride } = records;
  const probe = probes[index];
  const { length, format, projection, varying } = probe;
  const finding = findings[index];
  const { counts, flags, validity, nullFlags } = finding;
  const candidates = flagsByByte(probe);
  const isOneByte = isSimple(probe);
  const key = new Uint8Array(projection?.length ?? 0);
  validity?.fill(0, start >>> 3, (end + 7) >>> 3);
  for (let record = start, at = records.offset + probe.offset + start * stride; record < end; record++, at += stride) {
    let found = ABSENT_FLAG;
    if (!reach || reach[record] >= probe.offset + length) {
      const firstByte = bytes[at];
      found = candidates[firstByte];
      if (varying) found = varyingFlags(bytes, at, probe, varying);
      else if (found && isOneByte) {
        let same = length - 1;
        while (same > 0 && bytes[at + same] === firstByte) same--;
        if (same > 0) found = 0;
      } else if (found) found = matchingFlags(bytes, at, length, probe);
      if (format) found |= decimalFlags(bytes, at, format);
      else if (projection) found |= projection.write(bytes, at, key, 0) & ~UNORDERED_FLAG;
      const isSpareSet = probe.hasSpareNibble && firstByte > 15 && !(found & INVALID_FLAG);
      if (isSpareSet && finding.spareNibbles !== undefined) finding.spareNibbles++;
    }
    if (found) {
      for (let bit = 0; bit < FLAG_COUNT; bit++) counts[bit] += (found >> bit) & 1;
      if (found & INVALID_FLAG && finding.firstInvalid < 0) finding.firstInvalid = record;
    }
    if (flags) flags[record] = found;
    if (validity && !(found & nullFlags)) validity[record >>> 3] |= 1 << (record & 7);
  }
}
