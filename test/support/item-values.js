// What an item may hold: its extreme values, random ones, and every constant that its vendor allows there.

import { rulesOf } from "../../bindings/dialects/rules.ts";
import { storageOf } from "../../bindings/items/storage.ts";
import { unlessRefused } from "./item-types.js";

const COBOL_CONSTANTS = ["ZERO", "SPACES", "HIGH-VALUES", "LOW-VALUES", "QUOTES", "NULL", "ALL '95'", "ALL 'a-'"];
const RPG_CONSTANTS = ["*ZEROS", "*BLANKS", "*HIVAL", "*LOVAL", "*NULL", "*ON", "*OFF", "*ALL'95'", "*ALL'a-'"];
export const SENTINEL_WORDS = ["SPACES", "LOW-VALUES", "HIGH-VALUES"];

export const constantsOf = (rules) => (rules.name === "rpg" ? RPG_CONSTANTS : COBOL_CONSTANTS);

const PLAIN = ["a", "B", " ", "3", "xyz", "Hello"];
const AWKWARD = [...PLAIN, ..." ,\"'=-+@\\/0\n\r\t\0éÜ¬ЖяÿЁ€日本語😀\ufeff", "null"];
const DOUBLE_BYTE = [..."日本語Ａ\u3000"];

const digitsOf = (random, count) => Array.from({ length: count }, () => random.pick([0, 9, random(10)])).join("");
const padded = (number, count) => String(number).padStart(count, "0");

function decimalText(unscaled, scale) {
  const digits = padded(unscaled < 0n ? -unscaled : unscaled, scale + 1) + "0".repeat(Math.max(0, -scale));
  return `${unscaled < 0n ? "-" : ""}${scale > 0 ? `${digits.slice(0, -scale)}.${digits.slice(-scale)}` : digits}`;
}

function limitsOf({ descriptor: { fullRange, signed, length }, digits, picture }) {
  const isSigned = signed ?? picture?.signed;
  const most = fullRange ? 2n ** BigInt(8 * length - (isSigned ? 1 : 0)) - 1n : 10n ** BigInt(digits) - 1n;
  return [isSigned ? -most - (fullRange ? 1n : 0n) : 0n, most];
}

function numbers(random, storage) {
  const [least, most] = limitsOf(storage);
  const { length } = String(most);
  const any = () => BigInt(digitsOf(random, random.pick([1, length, 1 + random(length)]))) % (most + 1n);
  const values = [least, most, 0n, 1n, any(), any(), any(), least < 0n ? -any() : any(), least < 0n ? -1n : any()];
  return values.map((unscaled) => decimalText(unscaled, storage.scale));
}

function floats(random, { float }) {
  const any = () => `${random(2000) - 1000}.${digitsOf(random, 1 + random(15))}E${random(30) - 15}`;
  const ieee = float?.length === 4 ? ["3.4028234E38", "1.4E-45"] : ["1.7976931348623157E308", "5E-324"];
  const [most, least] = float && !float.hexadecimal ? ieee : ["7.2E75", "5.4E-79"];
  return [most, `-${most}`, least, "0", "1", "0.1", any(), any(), any()];
}

function texts(random, { descriptor, size, charset }) {
  const room = descriptor.characters ?? size / charset.unit;
  const pieces = { dbcs: [DOUBLE_BYTE], alphabetic: [["a", "B", " "]] }[descriptor.type] ?? [PLAIN, AWKWARD];
  const known = pieces.map((list) => list.filter((piece) => unlessRefused(() => charset.encode(piece))));
  const any = (count) => {
    const list = random.pick(known);
    return Array.from({ length: count }, () => random.pick(list)).join("");
  };
  return ["", any(room), any(room), ...Array.from({ length: 5 }, () => any(random(1 + (room >> random(3)))))];
}

function dates(random) {
  const any = (year) => `${padded(year, 4)}-${padded(1 + random(12), 2)}-${padded(1 + random(28), 2)}`;
  const limits = ["0001-01-01", "9999-12-31", "1900-01-01", "2899-12-31", "1940-01-01", "2039-12-31"];
  return [...limits, "2024-02-29", "1969-12-31", "1582-10-10", any(1940 + random(100)), any(1 + random(9999))];
}

function times(random) {
  const any = () => [24, 60, 60].map((bound) => padded(random(bound), 2)).join(".");
  return ["00.00.00", "24.00.00", "23.59.59", "12.00.00", "00.01.00", any(), any()];
}

function timestamps(random) {
  const any = (date) => {
    const time = random.pick(times(random));
    return `${date}-${time}.${time === "24.00.00" ? "0" : digitsOf(random, 12)}`;
  };
  const limits = ["0001-01-01-00.00.00", "9999-12-31-24.00.00", "9999-12-31-23.59.59.999999999999"];
  return [...limits, "2024-01-31-24.00.00", ...dates(random).slice(-5).map(any)];
}

const VALUES = {
  zoned: numbers,
  packed: numbers,
  binary: numbers,
  "numeric-edited": numbers,
  float: floats,
  "external-float": floats,
  date: dates,
  time: times,
  timestamp: timestamps,
  indicator: () => ["0", "1"],
};

/** No `write` takes a pointer or an index. */
function addresses(random, { length }) {
  const contents = [new Uint8Array(length).fill(1, length >> 1), random.bytes(length), random.bytes(length)];
  return contents.map((bytes) => ({ how: "value", bytes }));
}

/**
 * Each has its `bytes`, `how` they were made and from what, which is `given`: a "value" by `write`, a "constant" by
 * `fill`, or a "sentinel" by a raw `fill`, as a move to its group would leave it.
 */
export function contentsOf(random, subject, rules) {
  const { type, varying, length } = subject.descriptor;
  const made = (how, given, act, start = new Uint8Array(length)) =>
    unlessRefused(() => {
      const bytes = start.slice();
      act(bytes);
      return { how, given, bytes, before: start };
    }) ?? [];
  const written = (given) => made("value", given, (bytes) => subject.write(bytes, 0, given));
  const values = ["pointer", "index"].includes(type)
    ? addresses(random, subject)
    : (VALUES[type] ?? texts)(random, storageOf(subject.descriptor, rulesOf(rules))).flatMap(written);
  // A constant keeps a varying item's length.
  const before = () => (varying ? random.pick(values).bytes : undefined);
  return [
    ...values,
    ...constantsOf(rules).flatMap((given) =>
      made("constant", given, (bytes) => subject.fill(bytes, 0, given), before()),
    ),
    ...SENTINEL_WORDS.map((given) => made("sentinel", given, (bytes) => subject.fill(bytes, 0, given, { raw: true }))),
  ];
}
