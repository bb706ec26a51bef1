// The record formats that some data might have, and the words for each.

import { approximate } from "../../kernel/single/read-number.js";
import { displayName } from "../../layout/names.js";
import type { Schema } from "../../layout/schema.js";
import { hasCounters } from "../recfm/counted.js";
import { type FormatKind, kindOf, type ReadFormat } from "../record-format.js";

const MAX_LENGTH_FIELDS = 4;
/** A length may leave out the fields up to any of so many behind it. */
const MAX_UNCOUNTED_FIELDS = 4;
/** Lengths that divide the file are tried up to twice the layout's, and this much more. */
const EXTRA_LENGTHS = 128;
const MAX_DIVISORS = 8;

const WORD_STYLES: readonly ReadFormat[] = [
  {},
  { rdwLength: "exclusive" },
  { rdwByteOrder: "little" },
  { rdwByteOrder: "little", rdwLength: "exclusive" },
];
const PREFIX_STYLES: readonly ReadFormat[] = [
  {},
  { rdwByteOrder: "little" },
  { rdwLength: "inclusive" },
  { rdwByteOrder: "little", rdwLength: "inclusive" },
];

/** Their framing is so redundant that data hardly ever fits it by chance. */
const SELF_EVIDENT: readonly FormatKind[] = ["microfocus", "fujitsu", "vb", "vbs", "v"];

export function isSelfEvident(format: ReadFormat): boolean {
  return SELF_EVIDENT.includes(kindOf(format));
}

/** Nothing stands between its records. */
export function isBare(format: ReadFormat): boolean {
  return ["f", "odo", "length-field", "typed"].includes(kindOf(format));
}

/** Those with a length before each record. Of two that make equal sense, the earlier is the likelier. */
export function wordFormats(): ReadFormat[] {
  const styled = (recfm: ReadFormat["recfm"], styles: readonly ReadFormat[]): ReadFormat[] =>
    styles.map((style) => ({ recfm, ...style }));
  const described = (["vb", "vbs", "v"] as const).flatMap((recfm) => styled(recfm, WORD_STYLES));
  const prefixed = (["prefix4", "prefix2"] as const).flatMap((recfm) => styled(recfm, PREFIX_STYLES));
  return [{ recfm: "microfocus" }, { recfm: "fujitsu" }, ...described, ...prefixed];
}

export function lineFormats(): ReadFormat[] {
  return [{}, { lineNulls: true }, { lineTabs: true }].map((style) => ({ recfm: "lines", ...style }));
}

/** Those in which a record's own fields give its length. `first` starts with the first record. */
export function selfMeasuredFormats(schema: Schema, first: Uint8Array, longest: number): ReadFormat[] {
  const leaves = schema.nodes.filter(({ children, isOverlay }) => children.length === 0 && !isOverlay);
  const integers = leaves.filter(
    ({ storage, tables, field }) => storage.integer && storage.scale === 0 && tables.length === 0 && !field.filler,
  );
  const byField = integers.slice(0, MAX_LENGTH_FIELDS).flatMap((node) => {
    const { field, storage } = node;
    const end = field.offset + field.length;
    const value =
      storage.integer && end <= first.length ? approximate(first, field.offset, storage.integer.format) : -1;
    const behind = leaves.slice(leaves.indexOf(node) + 1).map((leaf) => leaf.field.offset);
    const adjusts = new Set([0, end, ...behind.slice(0, MAX_UNCOUNTED_FIELDS), ...behind.slice(-1)]);
    return [...adjusts]
      .filter((adjust) => value >= 0 && value + adjust >= end && value + adjust <= longest)
      .map((adjust) => ({ lengthField: displayName(schema, node), ...(adjust > 0 && { lengthAdjust: adjust }) }));
  });
  return hasCounters(schema) ? [{ recfm: "odo" }, ...byField] : byField;
}

/** Other lengths that fixed records may have: with a line end, as the data repeats, or as its size divides. */
export function otherLengths(least: number, periods: readonly number[], size: number | undefined): number[] {
  const divisors: number[] = [];
  for (let length = least; size && length <= 2 * least + EXTRA_LENGTHS && divisors.length < MAX_DIVISORS; length++)
    if (size % length === 0) divisors.push(length);
  return [...new Set([least + 1, least + 2, ...periods, ...divisors])].filter((length) => length >= least);
}

const LOOKS: Readonly<Record<FormatKind, string>> = {
  f: "it looks like fixed records",
  v: "it looks variable",
  vb: "it looks blocked",
  vbs: "it looks spanned",
  lines: "a line end follows each record",
  odo: "each record seems as long as its counters make it",
  typed: "each record seems as long as its type",
  prefix2: "a length seems to stand before each record",
  prefix4: "a length seems to stand before each record",
  microfocus: "it looks like a Micro Focus file",
  fujitsu: "it looks like a Fujitsu variable file",
  "length-field": "seems to hold each record's length",
};

/** What data of this format looks like. */
export function looksOf(format: ReadFormat): string {
  const kind = kindOf(format);
  if (kind === "length-field") return `${format.lengthField} ${LOOKS[kind]}`;
  if (format.lineNulls) return "its lines seem to have a 00 before each control byte";
  if (format.lineTabs) return "its lines seem to have tabs in place of spaces";
  if (kind !== "f") return LOOKS[kind];
  if (format.recordLength) return `its records seem to have ${format.recordLength} bytes`;
  if (format.headerBytes) return "it seems to start with a header";
  return format.trailerBytes ? "it seems to end with a trailer" : LOOKS.f;
}
