// Records of about 135 bytes that each add one kind of item to a plain record, with data that varies as real data does.

import { appendFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { random } from "./accounts.js";
import { settle } from "./race.js";

type Row = Record<string, unknown>;

export interface ConversionShape {
  readonly name: string;
  /** That of the source's file, which tells its language. */
  readonly extension: "cpy" | "rpgle";
  readonly source: string;
  /** What every command needs to read or write the data. */
  readonly flags: readonly string[];
  /** The target of `recode`. */
  readonly toFlags: readonly string[];
  /** Whether it has double-byte text, or floats that are written as text. */
  readonly slowPart?: "double-byte" | "floats";
  /** A row of JSON Lines, as `decode` gives it back. */
  row(): Row;
}

/** More distinct records than a branch predictor can learn. */
const DISTINCT = 20_011;
const LATIN = "eeettaaooiinnsshrrdlcumwfgypbvk";
const RUSSIAN = "оооееааииннттссрвлкмдпуяыьгзбчйхжшюцщэф";
const JAPANESE =
  "のにはをたがでてとしれさあるいかなもこうアイウカキクサシスタトナマラリルン" +
  "日本東京大阪市区町村山川田中木林森井上下左右高橋佐藤鈴伊渡辺小加吉松清水株式会社商事工業銀行電気通信運送建設食品製作所";
const TO_LATIN = ["--to-dialect", "gnucobol"];

function drawn(characters: string, length: number): string {
  return Array.from({ length }, () => characters[random(characters.length)]).join("");
}

/** Words of at most `most` characters in all. One in forty ends in a comma. */
function words(letters: string, most: number): string {
  const wanted = 4 + random(most - 3);
  let text = "";
  while (text.length < wanted) text += `${drawn(letters, 2 + random(8))}${random(40) === 0 ? "," : ""} `;
  return (text[0].toUpperCase() + text.slice(1, wanted)).trimEnd();
}

/** It fits `size` bytes with its shift codes, and also in UTF-8. One in three ends in single bytes. */
function japanese(size: number): string {
  const number = random(3) === 0 ? ` ${random(1000)}` : "";
  return drawn(JAPANESE, 2 + random(Math.floor((size - 4) / 3) - 1)) + number;
}

/** Of any number of digits, and negative in one of four. */
function amount(digits: number, scale: number, isSigned = true): number {
  const unscaled = Number(drawn("0123456789", 1 + random(digits)));
  return (isSigned && unscaled > 0 && random(4) === 0 ? -unscaled : unscaled) / 10 ** scale;
}

function instant(): string {
  return new Date(1000 * (86_400 * random(25_000) + random(86_400))).toISOString();
}

/** Two numbers and three texts, of which the last has `size` bytes. */
function plainItems(size: number): string[] {
  return ["ID PIC 9(9)", "AMOUNT PIC S9(9)V99 COMP-3", "NAME PIC X(30)", "CITY PIC X(30)", `NOTE PIC X(${size})`];
}

function plainRow(size: number, text = (most: number): string => words(LATIN, most)): Row {
  return { ID: random(1e9), AMOUNT: amount(11, 2), NAME: text(30), CITY: text(30), NOTE: text(size) };
}

function copybook(record: string, items: readonly string[]): string {
  return [`       01  ${record}.`, ...items.map((item) => `           05  ${item}.`), ""].join("\n");
}

function cobolShape(name: string, items: readonly string[], row: () => Row): ConversionShape {
  return { name, extension: "cpy", source: copybook("SALE", items), flags: [], toFlags: TO_LATIN, row };
}

const DATES = `**free
dcl-ds SALE qualified;
  ID zoned(9);
  AMOUNT packed(11:2);
  NAME char(30);
  CITY char(30);
  NOTE char(14);
  ORDERED date;
  SHIPPED date(*eur);
  CHANGED timestamp;
end-ds;
`;

const EDITED = ["PRICE PIC Z,ZZZ,ZZ9.99-", "FEE PIC $$$,$$9.99", "BALANCE PIC ***,**9.99CR"];
const FLOATS = ["WIDTH COMP-1", "HEIGHT COMP-1", "WEIGHT COMP-2", "RATE COMP-2"];
const TABLE = ["USED PIC 99", "PART PIC S9(7)V99 COMP-3 OCCURS 0 TO 12 DEPENDING\n               ON USED"];
const REFUND = ["KIND PIC X", "SALE-ID PIC 9(9)", "REASON PIC X(60)", "PAID PIC S9(9)V99 COMP-3", "CLERK PIC X(59)"];

function tableRow(): Row {
  const parts = Array.from({ length: random(13) }, () => amount(9, 2));
  return { ...plainRow(24), USED: parts.length, PART: parts };
}

function typedRow(): Row {
  if (random(3) > 0) return { _type: "SALE", KIND: "S", ...plainRow(59) };
  const texts = { REASON: words(LATIN, 60), PAID: amount(11, 2), CLERK: words(LATIN, 30) };
  return { _type: "REFUND", KIND: "R", "SALE-ID": random(1e9), ...texts };
}

/** The plain one is first. */
export const CONVERSION_SHAPES: readonly ConversionShape[] = [
  cobolShape("plain", plainItems(60), () => plainRow(60)),
  {
    ...cobolShape("russian", plainItems(60), () => plainRow(60, (most) => words(RUSSIAN, most))),
    flags: ["--codepage", "1025"],
    toFlags: [...TO_LATIN, "--to-codepage", "1251"],
  },
  {
    ...cobolShape("japanese", plainItems(60), () => plainRow(60, japanese)),
    flags: ["--codepage", "930"],
    toFlags: [...TO_LATIN, "--to-codepage", "utf-8"],
    slowPart: "double-byte",
  },
  {
    name: "dates",
    extension: "rpgle",
    source: DATES,
    flags: [],
    toFlags: ["--to-codepage", "latin1"],
    row: () => ({
      ...plainRow(14),
      ORDERED: instant().slice(0, 10),
      SHIPPED: instant().slice(0, 10),
      CHANGED: `${instant().slice(0, 20)}${drawn("0123456789", 6)}`,
    }),
  },
  cobolShape("edited", [...plainItems(25), ...EDITED], () => ({
    ...plainRow(25),
    PRICE: amount(9, 2),
    FEE: amount(7, 2, false),
    BALANCE: amount(8, 2),
  })),
  {
    ...cobolShape("floats", [...plainItems(36), ...FLOATS], () => ({
      ...plainRow(36),
      WIDTH: amount(5, 2),
      HEIGHT: amount(6, 3),
      WEIGHT: amount(11, 3),
      RATE: amount(15, 12),
    })),
    slowPart: "floats",
  },
  { ...cobolShape("table", [...plainItems(24), ...TABLE], tableRow), flags: ["--recfm", "v"] },
  {
    ...cobolShape("types", [], typedRow),
    source: copybook("SALE", ["KIND PIC X", ...plainItems(59)]) + copybook("REFUND", REFUND),
    flags: ["--type", "SALE WHEN KIND = 'S'", "--type", "REFUND WHEN KIND = 'R'"],
  },
];

export interface ShapeFiles {
  readonly source: string;
  readonly data: string;
  readonly bytes: number;
  /** The data holds these rows `repeats` times. */
  readonly rows: readonly Row[];
  readonly repeats: number;
}

/** Writes the source, and a data file of at least `size` bytes. `figurative` runs the command, and gives its output. */
export function writeConversionShape(
  shape: ConversionShape,
  folder: string,
  size: number,
  figurative: (words: readonly string[]) => Buffer,
): ShapeFiles {
  const [source, lines, data] = [shape.extension, "rows.jsonl", "dat"].map((end) =>
    join(folder, `${shape.name}.${end}`),
  );
  const rows = Array.from({ length: Math.min(DISTINCT, Math.ceil(size / 135)) }, shape.row);
  writeFileSync(source, shape.source);
  writeFileSync(lines, rows.map((row) => `${JSON.stringify(row)}\n`).join(""));
  const records = figurative(["encode", source, lines, ...shape.flags, "--out", "-"]);
  const repeats = Math.ceil(size / records.length);
  writeFileSync(data, "");
  for (let done = 0; done < repeats; done++) appendFileSync(data, records);
  settle(data);
  return { source, data, bytes: repeats * records.length, rows, repeats };
}
