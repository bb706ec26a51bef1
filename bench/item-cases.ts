// Items of every type, in records of one length that hold varied values.

import { allocate, type Batch, type Dialect, dialect, type ItemType, item, parseLayout } from "figurative";
import { random } from "./accounts.js";

export interface ItemCase {
  readonly rules: Dialect;
  readonly clauses: string;
  /** A value for `write`. With none, the item holds any bytes. */
  readonly value?: () => string;
  /** What it is compared with, where that is not its dialect's highest constant; and what it is filled with. */
  readonly bound?: string;
  readonly filler?: string;
}

const [ibm, rpg, microfocus] = (["ibm", "rpg", "microfocus"] as const).map((name) => dialect(name));

const digits = (count: number): string => Array.from({ length: count }, () => random(10)).join("");
const two = (least: number, count: number): string => String(least + random(count)).padStart(2, "0");
const from = (alphabet: string, most: number) => (): string =>
  Array.from({ length: 1 + random(most) }, () => alphabet[random(alphabet.length)]).join("");
const word = from("ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz", 12);
const shortWord = (): string => word().slice(0, 6);
const number = (whole: number, scale: number) => (): string =>
  `${random(2) ? "-" : ""}${digits(1 + random(whole))}${scale ? "." : ""}${digits(scale)}`;
const date = (): string => `${1950 + random(80)}-${two(1, 12)}-${two(1, 28)}`;
const time = (): string => `${two(0, 24)}.${two(0, 60)}.00`;

const of = (rules: Dialect, clauses: string, value?: () => string, rest?: Partial<ItemCase>): ItemCase => ({
  rules,
  clauses,
  value,
  ...rest,
});
const NUMBER = { bound: "12", filler: "ZERO" };

/** What every other case is measured against. */
export const TEXT: ItemCase = of(rpg, "char(12)", word);

/** The type of this table leaves no type of item out. */
export const ITEM_CASES: Readonly<Record<Exclude<ItemType, "group">, readonly ItemCase[]>> = {
  alphabetic: [of(ibm, "PIC A(12)", word, { filler: "SPACES" })],
  alphanumeric: [of(rpg, "varchar(12)", word)],
  "alphanumeric-edited": [of(ibm, "PIC XXXBXX/XXXXX", () => word().slice(0, 10))],
  "numeric-edited": [of(ibm, "PIC -Z,ZZZ,ZZ9.99", number(7, 2), { filler: "ZERO" })],
  national: [
    of(ibm, "PIC N(6)", shortWord),
    of(microfocus, "PIC N(6) NATIONAL", shortWord),
    of(rpg, "varucs2(6)", shortWord),
  ],
  "national-edited": [of(ibm, "PIC NNBNNN", () => word().slice(0, 5))],
  dbcs: [
    of(dialect("ibm", { codePage: "930" }), "PIC G(6) DISPLAY-1", from("日本語東京大阪山田花子", 6), {
      bound: "SPACES",
      filler: "SPACES",
    }),
  ],
  utf8: [of(ibm, "PIC U BYTE-LENGTH 12", from("abcdefé", 6))],
  zoned: [
    of(rpg, "zoned(11:2)", number(9, 2)),
    of(ibm, "PIC S9(18)", number(18, 0), NUMBER),
    of(ibm, "PIC S9(11)", number(11, 0), { filler: "ZERO" }),
    of(ibm, "PIC 9(6) USAGE NATIONAL", () => digits(6), NUMBER),
  ],
  packed: [of(rpg, "packed(11:2)", number(9, 2)), of(rpg, "packed(31:4)", number(27, 4))],
  binary: [of(rpg, "int(10)", number(9, 0)), of(rpg, "int(20)", number(18, 0))],
  float: [
    of(rpg, "float(4)", number(4, 2)),
    of(rpg, "float(8)", number(9, 2)),
    of(ibm, "COMP-2", number(9, 2), NUMBER),
  ],
  "external-float": [of(ibm, "PIC +9.9(5)E+99", number(4, 2), { filler: "ZERO" })],
  pointer: [of(ibm, "POINTER", undefined, { bound: "NULL", filler: "NULL" })],
  index: [of(ibm, "INDEX", undefined, NUMBER)],
  indicator: [of(rpg, "ind", from("01", 1), { bound: "*ON", filler: "*ON" })],
  date: [of(rpg, "date", date), of(rpg, "date(*jul)", date)],
  time: [of(rpg, "time", time), of(rpg, "time(*usa)", time)],
  timestamp: [of(rpg, "timestamp", () => `${date()}-${time()}.${digits(6)}`)],
};

const RECORD_LENGTH = 222;
const DISTINCT_VALUES = 1009;

function valuesOf({ clauses, rules, value }: ItemCase): Uint8Array[] {
  const subject = item(clauses, rules);
  return Array.from({ length: DISTINCT_VALUES }, () => {
    const bytes = new Uint8Array(subject.length).map(() => random(256));
    if (value) subject.write(bytes, 0, value());
    return bytes;
  });
}

/** Records with the fields A and B, each drawn at random from values of its own. Both cases have one dialect. */
export function batchOf(first: ItemCase, second: ItemCase, count: number): Batch {
  const values = [first, second].map(valuesOf);
  const rest = RECORD_LENGTH - values[0][0].length - values[1][0].length;
  const layout =
    first.rules.name === "rpg"
      ? parseLayout(
          `**free\ndcl-ds R;\nA ${first.clauses};\nB ${second.clauses};\nC char(${rest});\nend-ds;`,
          first.rules,
        )
      : parseLayout(`01 R. 05 A ${first.clauses}.\n05 B ${second.clauses}.\n05 C PIC X(${rest}).`, first.rules, {
          format: "free",
        });
  const batch = allocate(layout, count, { backend: "simd" });
  const { bytes } = batch;
  for (const [index, { offset }] of layout.fields.filter(({ name }) => name === "A" || name === "B").entries()) {
    for (let at = offset; at < bytes.length; at += layout.length) bytes.set(values[index][random(DISTINCT_VALUES)], at);
  }
  return batch;
}

/** Pairs of unlike items: the first is compared with the second, and moved to it, where the dialect allows that. */
export const PAIRS: readonly (readonly [ItemCase, ItemCase])[] = [
  ["PIC S9(9)V99 COMP-3", "PIC S9(9)V99"],
  ["PIC S9(9)V99", "PIC S9(9)V99 COMP-3"],
  ["PIC S9(9)V99 COMP-3", "PIC S9(5)V9 COMP-3"],
  ["PIC S9(9) COMP", "PIC S9(9)V99 COMP-3"],
  ["PIC S9(9)V99 COMP-3", "PIC S9(16)V99 COMP"],
  ["PIC S9(9)V99 COMP-3", "COMP-2"],
  ["COMP-2", "PIC S9(9)V99 COMP-3"],
  ["COMP-1", "COMP-2"],
  ["PIC S9(7)V99 COMP-3", "PIC -Z,ZZZ,ZZ9.99"],
  ["PIC 9(9) COMP-3", "PIC X(12)"],
  ["PIC S9(9)", "PIC X(12)"],
  ["PIC X(12)", "PIC N(12)"],
  ["PIC X(12)", "PIC XXXBXXXX/XXXXX"],
].map((pair) => {
  const valueFor = (clauses: string): (() => string) => {
    if (/^PIC [XN]/.test(clauses)) return word;
    return clauses.startsWith("PIC 9") ? () => digits(9) : number(7, /V|\.|COMP-[12]/.test(clauses) ? 2 : 0);
  };
  return [of(ibm, pair[0], valueFor(pair[0])), of(ibm, pair[1], valueFor(pair[1]))];
});
