// The options that say how a file marks where its records end, and their checks.

import { type Checks, checkBoolean, checkString, integerIn, oneOf } from "../arguments.js";
import { type Advice, advise, fail } from "../errors.js";
import { MAX_LENGTH } from "../items/descriptor.js";

export const RECFMS = [
  "f",
  "v",
  "vb",
  "vbs",
  "lines",
  "odo",
  "prefix2",
  "prefix4",
  "microfocus",
  "fujitsu",
  "typed",
] as const;

/** The most bytes of a file's header, and of its trailer. */
const MAX_MARGIN_BYTES = 16 * 1024 * 1024;
/** A block descriptor word, a segment's, and one byte. */
const LEAST_BLOCK_SIZE = 9;

/** How a data file is laid out, for reading and for writing. docs/reference/data-files.md describes each format. */
export interface SharedFormat {
  /** Fixed records by default. */
  readonly recfm?: (typeof RECFMS)[number];
  /** Of fixed records that are longer than the layout; in the other formats, the greatest that is expected. */
  readonly recordLength?: number;
  /** Whether a length counts its own bytes. A descriptor word does by default, and a bare prefix does not. */
  readonly rdwLength?: "inclusive" | "exclusive";
  /** Big-endian by default. A little-endian descriptor word has its length in bytes 0-1 or 2-3. */
  readonly rdwByteOrder?: "big" | "little";
  /** In place of `recfm`: the field of each record that holds its length. */
  readonly lengthField?: string;
  /** What is added to that field to give the record's whole length. */
  readonly lengthAdjust?: number;
  /** In lines, a byte below 20 follows a byte 00, as Micro Focus writes them. */
  readonly lineNulls?: boolean;
}

/** What only a reader needs to know. */
export interface ReadFormat extends SharedFormat {
  /** Bytes before the first record. */
  readonly headerBytes?: number;
  /** Bytes after the last record. */
  readonly trailerBytes?: number;
  /** In lines, a tab stands for spaces up to the next multiple of 8 columns. */
  readonly lineTabs?: boolean;
  /** Whether a blank line is a record of spaces. By default it is, with a warning. */
  readonly blankLines?: "keep" | "skip";
}

/** What only a writer needs to know. */
export interface WriteFormat extends SharedFormat {
  /** The most bytes of a `vb` or `vbs` block, with its descriptor word: 32,760 by default. */
  readonly blockSize?: number;
  /** LF by default, and NL in EBCDIC. */
  readonly lineEnd?: "lf" | "crlf" | "cr" | "nl";
  /** The least record length that a Micro Focus file's header declares: 1 by default. */
  readonly minRecordLength?: number;
}

export interface RecordFormat extends ReadFormat, WriteFormat {}

export type FormatKind = (typeof RECFMS)[number] | "length-field";

export function kindOf({ recfm = "f", lengthField }: RecordFormat): FormatKind {
  return lengthField === undefined ? recfm : "length-field";
}

function sharedChecks(layoutLength: number): Checks<SharedFormat> {
  return {
    recfm: oneOf(...RECFMS),
    recordLength: integerIn(layoutLength, MAX_LENGTH),
    rdwLength: oneOf("inclusive", "exclusive"),
    rdwByteOrder: oneOf("big", "little"),
    lengthField: checkString,
    lengthAdjust: integerIn(-MAX_LENGTH, MAX_LENGTH),
    lineNulls: checkBoolean,
  };
}

export function readFormatChecks(layoutLength: number): Checks<ReadFormat> {
  return {
    ...sharedChecks(layoutLength),
    headerBytes: integerIn(0, MAX_MARGIN_BYTES),
    trailerBytes: integerIn(0, MAX_MARGIN_BYTES),
    lineTabs: checkBoolean,
    blankLines: oneOf("keep", "skip"),
  };
}

export function writeFormatChecks(layoutLength: number): Checks<WriteFormat> {
  return {
    ...sharedChecks(layoutLength),
    blockSize: integerIn(LEAST_BLOCK_SIZE, MAX_LENGTH),
    lineEnd: oneOf("lf", "crlf", "cr", "nl"),
    minRecordLength: integerIn(0, MAX_LENGTH),
  };
}

const WITH_LENGTH_WORDS: readonly FormatKind[] = ["v", "vb", "vbs", "prefix2", "prefix4"];

/** For each option, the formats that have it if not all do. */
const OPTIONS: Readonly<Record<keyof RecordFormat, readonly FormatKind[] | undefined>> = {
  recfm: RECFMS,
  recordLength: undefined,
  rdwByteOrder: WITH_LENGTH_WORDS,
  rdwLength: WITH_LENGTH_WORDS,
  lengthField: undefined,
  lengthAdjust: ["length-field"],
  headerBytes: undefined,
  trailerBytes: undefined,
  lineNulls: ["lines"],
  lineTabs: ["lines"],
  blankLines: ["lines"],
  blockSize: ["vb", "vbs"],
  lineEnd: ["lines"],
  minRecordLength: ["microfocus"],
};

export const FORMAT_KEYS = /* @__PURE__ */ Object.keys(OPTIONS) as (keyof RecordFormat)[];

export function takesOption(format: RecordFormat, key: keyof RecordFormat): boolean {
  return OPTIONS[key]?.includes(kindOf(format)) ?? true;
}

/** The options that choose a kind of format. `prefix` is that of their names. */
export function adviceFor(kind: string, prefix = ""): Advice {
  return kind === "length-field" ? { [`${prefix}lengthField`]: null } : { [`${prefix}recfm`]: kind };
}

/** Refuses an option that the format would ignore. */
export function checkCombination(format: RecordFormat, prefix = ""): void {
  for (const key of FORMAT_KEYS) {
    if (format[key] === undefined || format[key] === false || takesOption(format, key)) continue;
    const option = { [prefix + key]: null };
    if (key === "recfm")
      fail("INVALID_ARGUMENT", advise`a length field is a record format of its own; give no ${option} with it`);
    const [first, ...others] = OPTIONS[key] ?? [];
    const rest = others.map((kind) => ` or ${kind}`).join("");
    fail("INVALID_ARGUMENT", advise`${option} needs ${adviceFor(first, prefix)}${rest}`);
  }
}
