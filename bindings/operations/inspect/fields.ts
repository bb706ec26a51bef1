// What the fields hold in the sample: which need `as`, which look like dates, and where the layout stops fitting.

import { leafReader } from "../../columns/leaf-value.js";
import { toHex } from "../../encoding/charset.js";
import { byteModelOf } from "../../framing/checks/byte-model.js";
import { LOOSE_NUMBER, type Verdict } from "../../framing/checks/field-model.js";
import { isLengthAndText } from "../../framing/checks/record-model.js";
import type { SampleRecord } from "../../framing/checks/sample.js";
import { approximate } from "../../kernel/single/read-number.js";
import { heldOrFault } from "../../layout/held-layout.js";
import { displayName } from "../../layout/names.js";
import type { Node, Schema } from "../../layout/schema.js";
import type { Overlays } from "./overlays.js";

/** Of each field, so many values are kept. */
const KEPT_VALUES = 200;
/** The share of a text's values that must have control bytes for it to be binary. */
const BINARY_SHARE = 0.25;
const MISFIT_SHARE = 0.5;
const SHOWN_BYTES = 16;

export interface FieldTally extends Record<Verdict, number> {
  readonly schema: Schema;
  readonly node: Node;
  /** Its bytes, in the first records in which it is not blank. */
  readonly values: Uint8Array[];
  /** The first that is not good. */
  example?: Uint8Array;
  /** A record ends within it. */
  isCut?: boolean;
}

/** An edited number is weighed by its characters alone, but must also match its picture. */
function editedVerdict({ storage }: Node, bytes: Uint8Array): Verdict {
  if (bytes.length < storage.descriptor.length || leafReader(storage)(bytes, 0) !== undefined) return "good";
  return LOOSE_NUMBER.test(byteModelOf(storage.page).charactersOf(bytes, 0, bytes.length)) ? "loose" : "bad";
}

/** Of the named fields, in the order of their layouts. */
export function tallyFields(overlays: Overlays, records: readonly SampleRecord[]): FieldTally[] {
  const tallies = new Map<Node, FieldTally>();
  for (const { bytes } of records) {
    overlays.weigh(bytes, (schema) => ({
      field(node, at, end, weighed) {
        if (node.field.filler) return;
        const tally = tallies.get(node) ?? { schema, node, values: [], blank: 0, good: 0, odd: 0, loose: 0, bad: 0 };
        tallies.set(node, tally);
        const isKept = weighed !== "blank" && tally.values.length < KEPT_VALUES;
        if (isKept) tally.values.push(bytes.subarray(at, end));
        const isEdited = isKept && weighed === "good" && node.field.type === "numeric-edited";
        const verdict = isEdited ? editedVerdict(node, bytes.subarray(at, end)) : weighed;
        tally[verdict]++;
        tally.isCut ||= end === bytes.length && end - at < node.field.length && verdict === "good";
        if (verdict !== "good" && verdict !== "blank") tally.example ??= bytes.subarray(at, end);
      },
    }));
  }
  return overlays.schemas.flatMap(({ nodes }) => nodes.flatMap((node) => tallies.get(node) ?? []));
}

function heldOf({ good, odd, loose, bad }: FieldTally): number {
  return good + odd + loose + bad;
}

export function isText({ node: { storage } }: FieldTally): boolean {
  return /^(alpha|utf8)/.test(storage.descriptor.type) && storage.prefix === 0;
}

function nameOf({ schema, node }: Pick<FieldTally, "schema" | "node">): string {
  return displayName(schema, node);
}

function hexOf({ example = new Uint8Array(0) }: FieldTally): string {
  return `X'${toHex(example.subarray(0, SHOWN_BYTES))}${example.length > SHOWN_BYTES ? "..." : ""}'`;
}

function isMisfit(tally: FieldTally): boolean {
  return tally.bad > 0 && tally.bad >= (isText(tally) ? BINARY_SHARE : MISFIT_SHARE) * heldOf(tally);
}

function isSound(tally: FieldTally): boolean {
  return tally.good > 0 && tally.good >= 0.9 * heldOf(tally);
}

/**
 * Why the layout does not fit, if it does not. Text that is binary does not count against it, unless most fields are so;
 * nor does one number that is invalid, if the numbers behind it are sound.
 */
export function misfitOf(tallies: readonly FieldTally[]): string | undefined {
  const held = tallies.filter((tally) => heldOf(tally) > 0);
  const misfits = held.filter(isMisfit);
  const numbers = misfits.filter((tally) => !isText(tally));
  const isSoundNumber = (tally: FieldTally): boolean =>
    !isText(tally) && tally.node.field.type !== "binary" && isSound(tally);
  const isAlone = numbers.length === 1 && held.slice(held.indexOf(numbers[0])).filter(isSoundNumber).length >= 2;
  const isMostly = misfits.length > 1 && misfits.length > held.length * (held.some(isSoundNumber) ? 0.75 : 0.6);
  if (!isMostly && (numbers.length === 0 || isAlone)) return undefined;
  // A text before the first invalid number has mostly swallowed a part of it.
  const last = held.indexOf(numbers[0] ?? misfits[0]);
  const first =
    isMostly || (last > 0 && isMisfit(held[last - 1])) ? (isMostly ? misfits[0] : held[last - 1]) : held[last];
  const what = isText(first) ? "has control bytes" : "is invalid";
  const before = held
    .slice(0, held.indexOf(first))
    .filter((tally) => !isText(tally) && isSound(tally))
    .at(-1);
  const hint = before
    ? `; ${nameOf(before)} is the last number that fits, so look for a field between them that is missing or of another size`
    : "";
  return `the layout stops fitting at ${nameOf(first)}, offset ${first.node.field.offset}, which ${what} in ${first.bad} of ${heldOf(first)} records, as in ${hexOf(first)}${hint}`;
}

const [YEAR, MONTH, DAY] = ["(19|20)\\d\\d", "(0[1-9]|1[0-2])", "(0[1-9]|[12]\\d|3[01])"];
const DATE_PATTERNS = [
  "YYYYMMDD",
  "YYYY-MM-DD",
  "YYYY/MM/DD",
  "CYYMMDD",
  "YYYYDDD",
  "MM/DD/YYYY",
  "DD/MM/YYYY",
  "DD.MM.YYYY",
  "MMDDYYYY",
  "DDMMYYYY",
];

function datePatternOf({ node: { storage, field }, values }: FieldTally): string | undefined {
  const { integer, digits, scale, page } = storage;
  if (
    storage.as ||
    (integer ? scale !== 0 || digits < 7 || digits > 9 : field.type !== "alphanumeric" || field.length > 10)
  )
    return undefined;
  const texts = values.map((bytes) =>
    integer
      ? String(approximate(bytes, 0, integer.format))
      : byteModelOf(page).charactersOf(bytes, 0, bytes.length).trimEnd(),
  );
  const dates = texts.filter((text) => !/^(0[\D0]*|9[\D9]*)$/.test(text));
  return DATE_PATTERNS.find((pattern) => {
    const parts = { YYYY: YEAR, CYY: "[01]\\d\\d", DDD: "([0-2]\\d\\d|3[0-6]\\d)", MM: MONTH, DD: DAY, ".": "\\." };
    const form = new RegExp(
      `^${pattern.replace(/YYYY|CYY|DDD|MM|DD|\./g, (part) => parts[part as keyof typeof parts])}$`,
    );
    const isLikely =
      new Set(dates).size >= 3 || (dates.length > 0 && pattern.startsWith("YYYY") && pattern.includes("MM"));
    return isLikely && dates.every((text) => form.test(integer ? text.padStart(pattern.length, "0") : text));
  });
}

export interface FieldFindings {
  readonly as: string[];
  readonly notes: string[];
  /** Numbers that are invalid in a few records, and numbers that were made bytes. */
  readonly invalid: string[];
  readonly madeBytes: string[];
  readonly cut: string[];
}

function kindFor(
  tally: FieldTally,
  tallies: readonly FieldTally[],
): { node: Node; kind: "bytes" | "number" | "varchar" | "text"; note: string } | undefined {
  const { node, schema, example } = tally;
  const { parent, storage } = node;
  if (parent && isLengthAndText(parent) && parent.children[0] === node) {
    const [most, format] = [parent.children[1].field.length, storage.integer?.format];
    const lengths = tally.values.map((bytes) => (format ? approximate(bytes, 0, format) : -1));
    const text = tallies.find((each) => each.node === parent.children[1]);
    const isLength = lengths.every((length) => length >= 0 && length <= most) && !(text && isMisfit(text));
    // Without level 49, the lengths must be those of the texts.
    const isUsed =
      node.field.level === 49 ||
      (lengths.length > 0 && text?.values.every((bytes) => bytes.at(-1) !== byteModelOf(storage.page).space));
    if (isLength && isUsed)
      return {
        node: parent,
        kind: "varchar",
        note: `${displayName(schema, parent)} is a length and a text, as a VARCHAR is.`,
      };
  }
  const counted = `${tally.bad} of ${heldOf(tally)} records, as in ${hexOf(tally)}`;
  if (isMisfit(tally))
    return {
      node,
      kind: "bytes",
      note: `${nameOf(tally)} ${isText(tally) ? "is declared as text, but has control bytes" : "has no valid value"} in ${counted}.`,
    };
  if (tally.loose === 0 || !example) return undefined;
  const shown = JSON.stringify(byteModelOf(storage.page).charactersOf(example, 0, example.length));
  return {
    node,
    kind: "number",
    note: `${nameOf(tally)} holds numbers that are not written as its PICTURE has them, such as ${shown}.`,
  };
}

export function fieldFindings(tallies: readonly FieldTally[]): FieldFindings {
  const found: FieldFindings = { as: [], notes: [], invalid: [], madeBytes: [], cut: [] };
  const dates: string[] = [];
  for (const tally of tallies) {
    const wanted = kindFor(tally, tallies);
    const isTaken = wanted && typeof heldOrFault(tally.schema, wanted.node, wanted) !== "string";
    if (isTaken) {
      found.as.push(`${displayName(tally.schema, wanted.node)}=${wanted.kind}`);
      found.notes.push(wanted.note);
      if (wanted.kind === "bytes" && !isText(tally)) found.madeBytes.push(nameOf(tally));
    }
    const counted = `of ${heldOf(tally)} records, as in ${hexOf(tally)}`;
    if (tally.bad > 0 && !(isTaken && wanted.kind === "bytes")) {
      found.notes.push(
        `${nameOf(tally)} ${isText(tally) ? "has control bytes" : "is invalid"} in ${tally.bad} ${counted}.`,
      );
      if (!isText(tally)) found.invalid.push(nameOf(tally));
    }
    if (tally.odd > 0)
      found.notes.push(`${nameOf(tally)} has a value that its declaration makes unlikely in ${tally.odd} ${counted}.`);
    const isVarchar = tally.node.parent && found.as.includes(`${displayName(tally.schema, tally.node.parent)}=varchar`);
    if (tally.isCut && isText(tally) && !isVarchar) found.cut.push(nameOf(tally));
    const pattern = isTaken ? undefined : datePatternOf(tally);
    if (pattern) dates.push(`${nameOf(tally)}=date:${pattern}`);
  }
  if (dates.length > 0) found.notes.push(`Likely dates, which --as would read as such: ${dates.join(", ")}.`);
  return { ...found, as: [...new Set(found.as)] };
}

/** What speaks for a reading. */
export function evidenceNote(tallies: readonly FieldTally[], records: number): string {
  const countOf = (test: (tally: FieldTally) => boolean): string => {
    const some = tallies.filter(test);
    const [good, held] = [
      some.reduce((sum, tally) => sum + tally.good, 0),
      some.reduce((sum, tally) => sum + heldOf(tally), 0),
    ];
    return held === 0 ? "" : good === held ? `all ${held}` : `${good} of ${held}`;
  };
  const typeOf = ({ node }: FieldTally): string => node.storage.descriptor.type;
  const parts = [
    [countOf((tally) => ["zoned", "packed"].includes(typeOf(tally))), "decimal numbers have valid digits and signs"],
    [countOf((tally) => typeOf(tally) === "binary"), "binary numbers are within their PICTURE"],
    [countOf((tally) => typeOf(tally) === "float"), "floats are of a likely size"],
    [countOf((tally) => /^(date|time)/.test(typeOf(tally))), "dates and times have their form"],
    [countOf(isText), "texts are printable"],
  ].flatMap(([count, words]) => (count ? `${count} ${words}` : []));
  const sample = `In ${records} ${records === 1 ? "record" : "records"}`;
  return parts.length > 0
    ? `${sample}, ${parts.join("; ")}.`
    : `${sample}, every field is blank or zero, so there is little to go by.`;
}
