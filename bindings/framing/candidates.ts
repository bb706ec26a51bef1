// The other ways in which some data might be read, each with the words that advise it.

import { displayName } from "../layout/names.js";
import { hasCounters } from "./recfm/counted.js";
import type { Context } from "./recfm/format.js";
import { kindOf, type RecordFormat } from "./record-format.js";

const MAX_LENGTH_FIELDS = 4;
/** A fixed record is tried at lengths up to twice its own, and this much more. */
const EXTRA_LENGTHS = 128;
const MAX_TRIED_LENGTHS = 1024;

export interface Candidate {
  readonly format: RecordFormat;
  /** What the data looks like, if it fits. */
  readonly looks: string;
  /** Its framing is so redundant that data hardly ever fits it by chance. */
  readonly isSelfEvident?: boolean;
  /** It has a file header with a signature, which is proof by itself. */
  readonly isSigned?: boolean;
}

const OTHER_WORD_STYLES: readonly RecordFormat[] = [
  { rdwLength: "exclusive" },
  { rdwByteOrder: "little" },
  { rdwByteOrder: "little", rdwLength: "exclusive" },
];
const PREFIX_STYLES: readonly RecordFormat[] = [
  {},
  { rdwByteOrder: "little" },
  { rdwLength: "inclusive" },
  { rdwByteOrder: "little", rdwLength: "inclusive" },
];

function described(): Candidate[] {
  const evident = (looks: string, format: RecordFormat): Candidate => ({ format, looks, isSelfEvident: true });
  return [
    { ...evident("it looks like a Micro Focus variable file", { recfm: "microfocus" }), isSigned: true },
    evident("it looks like a Fujitsu variable file", { recfm: "fujitsu" }),
    evident("it looks blocked", { recfm: "vb" }),
    evident("it looks spanned", { recfm: "vbs" }),
    evident("it looks variable", { recfm: "v" }),
    ...OTHER_WORD_STYLES.map((style) => evident("it looks blocked", { recfm: "vb", ...style })),
    ...OTHER_WORD_STYLES.map((style) => evident("it looks variable", { recfm: "v", ...style })),
  ];
}

function prefixed(): Candidate[] {
  return (["prefix4", "prefix2"] as const).flatMap((recfm) =>
    PREFIX_STYLES.map((style) => ({
      format: { recfm, ...style },
      looks: "a length seems to stand before each record",
    })),
  );
}

function lines({ format }: Context): Candidate[] {
  const { lineNulls, lineTabs, blankLines } = format;
  const base = { recfm: "lines", lineNulls, lineTabs, blankLines } as const;
  const escapes = {
    format: { ...base, lineNulls: true },
    looks: "its lines seem to have a 00 before each control byte",
  };
  const tabs = { format: { ...base, lineTabs: true }, looks: "its lines seem to have tabs in place of spaces" };
  if (kindOf(format) === "lines") return [escapes, tabs];
  return [{ format: base, looks: "a line end follows each record" }, escapes];
}

function selfMeasured({ schema }: Context): Candidate[] {
  const integers = schema.nodes.filter(
    ({ storage, tables, field }) => storage.integer && storage.scale === 0 && tables.length === 0 && !field.filler,
  );
  const byField = integers.slice(0, MAX_LENGTH_FIELDS).flatMap((node) => {
    const lengthField = displayName(schema, node);
    const looks = `${lengthField} seems to hold each record's length`;
    const lengthAdjust = node.field.offset + node.field.length;
    return [{ lengthField }, { lengthField, lengthAdjust }].map((format) => ({ format, looks }));
  });
  const counted: Candidate = { format: { recfm: "odo" }, looks: "each record seems as long as its counters make it" };
  return hasCounters(schema) ? [counted, ...byField] : byField;
}

/** A multiple of the record length is left out: it would only pass over every other record. */
function fixed({ format, recordLength, schema }: Context, size: number | undefined): Candidate[] {
  const isFixed = kindOf(format) === "f";
  const found: Candidate[] = [];
  const fits = (length: number): boolean => size === undefined || size % length === 0;
  if (!isFixed && fits(recordLength)) {
    found.push({ format: { recfm: "f", recordLength: format.recordLength }, looks: "it looks like fixed records" });
  }
  const least = schema.layout.length;
  const most = least + Math.min(least + EXTRA_LENGTHS, MAX_TRIED_LENGTHS);
  for (let length = least; isFixed && length <= most; length++) {
    if (length % recordLength !== 0 && fits(length))
      found.push({ format: { recordLength: length }, looks: `its records seem to have ${length} bytes` });
  }
  if (isFixed && size !== undefined && !fits(recordLength)) {
    const headerBytes = (format.headerBytes ?? 0) + (size % recordLength);
    found.push({
      format: { recordLength: format.recordLength, headerBytes },
      looks: "it seems to start with a header",
    });
  }
  return found;
}

/** Of two that make equal sense, the earlier is the likelier. `size` is of the records' bytes, if it is known. */
export function candidatesFor(context: Context, size: number | undefined): Candidate[] {
  return [...described(), ...lines(context), ...prefixed(), ...selfMeasured(context), ...fixed(context, size)];
}
