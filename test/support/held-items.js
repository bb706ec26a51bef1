// Items for each kind of the option `as`, for the generator's `drawItem`. Each content has the text that is `expected`
// of its column. Those that are `isRagged` are read, but written in another form.

import { item } from "../../bindings/index.ts";
import { hex } from "./helpers.js";
import { randomItem } from "./item-types.js";

const padded = (number, count) => String(number).padStart(count, "0");
const many = (make) => Array.from({ length: 6 }, (_, index) => make(index));

function written(subject, value) {
  const bytes = new Uint8Array(subject.length);
  subject.write(bytes, 0, value);
  return bytes;
}

const textBytes = (text, rules, length = text.length) => written(item(`PIC X(${length})`, rules), text);
const content = (given, bytes, expected, isRagged) => ({ how: "value", given, bytes, expected, isRagged });

function bytesItem(random, rules) {
  const made = randomItem(random, rules, ["alphanumeric", "packed", "binary", "national", "numeric-edited"]);
  const { length } = made.item;
  const all = [
    ...many(() => random.bytes(length)),
    ...[0, 0x20, 0x40, 0xff].map((byte) => new Uint8Array(length).fill(byte)),
  ];
  return { ...made, kind: "bytes", contents: all.map((bytes) => content("bytes", bytes, hex(bytes))) };
}

function textItem(random, rules) {
  const [whole, scale] = [1 + random(12), random(2) * random(4)];
  const usage = random.pick(["", " COMP-3", " COMP"]);
  const isSigned = random(2) === 1;
  const clauses = `PIC ${isSigned ? "S" : ""}9(${whole})${scale ? `V9(${scale})` : ""}${usage}`;
  const subject = item(clauses, rules);
  const contents = many((index) => {
    const digits = padded(random(10 ** Math.min(whole + scale, 2 * index)), whole + scale);
    const sign = isSigned && Number(digits) > 0 && random(2) ? "-" : "";
    const number = `${sign}${digits.slice(0, whole)}${scale ? "." : ""}${digits.slice(whole)}`;
    return content(number, written(subject, number), isSigned || usage ? number : digits);
  });
  return { clauses, item: subject, kind: "text", contents };
}

function groupItem(random, rules) {
  const parts = [
    { name: "FILLER", clauses: "PIC 99" },
    { name: "FILLER", clauses: "PIC X OCCURS 3" },
  ];
  const contents = many((index) => `${padded(random(100), 2)}${"a,b".slice(0, index % 4)}`);
  const made = contents.map((text) => content(text, textBytes(text, rules, 5), text));
  return { parts, item: item("PIC X(5)", rules), kind: "text", contents: made, isNoTable: true };
}

function numberItem(random, rules) {
  const [clauses, scale] = random.pick([
    ["PIC 9(6)", 0],
    ["PIC 9(5).99", 2],
    ["PIC -9(5)", 0],
    ["PIC X(7)", -1],
    ["PIC X(30)", -1],
  ]);
  const subject = item(clauses, rules);
  const contents = many(
    () => `${random(10 ** random(5))}${scale === 0 ? "" : `.${random(10)}${1 + random(9)}`}`,
  ).flatMap((number) => [
    content(number, written(subject, number), number),
    content(number, textBytes(number.padStart(subject.length), rules), number, true),
    content(number, textBytes(number.padEnd(subject.length, "\0"), rules), number, true),
  ]);
  return { clauses, item: subject, kind: "number", contents };
}

function varcharItem(random, rules) {
  const count = `PIC S9(${random.pick([4, 9])}) ${rules.name === "hp" ? "COMP-5" : random.pick(["COMP", "COMP-5"])}`;
  const size = 1 + random(40);
  const [countItem, text] = [count, `PIC ${random.pick(["X", "X", "N"])}(${size})`].map((clauses) =>
    item(clauses, rules),
  );
  const parts = [
    { name: "FILLER", clauses: count },
    { name: "FILLER", clauses: text.descriptor.picture.replace(/^/, "PIC ") },
  ];
  const contents = many((index) =>
    'Hi, "B"'
      .repeat(6)
      .slice(0, [0, size][index] ?? random(size))
      .trimEnd(),
  ).flatMap((value) =>
    [value, value.padEnd(size, "x")].map((stored) =>
      content(value, Buffer.concat([written(countItem, value.length), written(text, stored)]), value, stored !== value),
    ),
  );
  return { parts, item: item(`PIC X(${countItem.length + text.length})`, rules), kind: "varchar", contents };
}

const DATE_PATTERNS = [
  "YYYYMMDD",
  "CYYMMDD",
  "YYMMDD",
  "YYYYDDD",
  "CYYDDD",
  "DDMMYYYY",
  "MM/DD/YY",
  "YYYY-DD-MM",
  "DD.MM.YYYY",
];

function dateItem(random, rules) {
  const pattern = random.pick(DATE_PATTERNS);
  const { length } = pattern;
  const numbers = /\W/.test(pattern)
    ? []
    : [`PIC 9(${length})`, `PIC S9(${length + random(2)}) COMP-3`, "PIC S9(9) COMP"];
  const clauses = random.pick([`PIC X(${length + random(2)})`, ...numbers]);
  const subject = item(clauses, rules);
  const [first, last] = pattern.includes("YYYY") ? [1, 9999] : pattern.includes("C") ? [1900, 2899] : [1940, 2039];
  const dates = many((index) => {
    const year = [first, last, 2024][index] ?? first + random(last - first);
    const day = [1, 365, 60][index] ?? 1 + random(365);
    const iso = new Date(new Date(0).setUTCFullYear(year, 0, day)).toISOString().slice(0, 10);
    const symbols = {
      YYYY: iso.slice(0, 4),
      YY: iso.slice(2, 4),
      C: Math.floor(year / 100) - 19,
      MM: iso.slice(5, 7),
      DD: iso.slice(8),
      DDD: padded(day, 3),
    };
    return content(
      iso,
      written(
        subject,
        pattern.replace(/([A-Z])\1*/g, (symbol) => symbols[symbol]),
      ),
      iso,
    );
  });
  const nones = ["0", "9"].map((digit) =>
    content(digit, written(subject, pattern.replace(/[A-Z]/g, digit)), null, true),
  );
  return { clauses, item: subject, kind: `date:${pattern}`, contents: [...dates, ...nones] };
}

export const HELD_ITEMS = {
  bytes: [bytesItem],
  text: [textItem, groupItem],
  number: [numberItem],
  varchar: [varcharItem],
  date: [dateItem],
};

export function heldItem(random, rules, kind, keepsRagged) {
  const made = random.pick(HELD_ITEMS[kind])(random, rules);
  return { ...made, contents: made.contents.filter(({ isRagged }) => keepsRagged || !isRagged) };
}
