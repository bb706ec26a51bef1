// Damaged and short records for the generator's layouts, with the value that each column must have. Values come from
// `Item.read`, at offsets that are counted here, so that neither the kernels nor the placing of tables has a part.

import { rulesOf } from "../../bindings/dialects/rules.ts";
import { dialect } from "../../bindings/index.ts";
import { randomLayout } from "./generator.js";
import { randomItem, unlessRefused } from "./item-types.js";

const DIALECTS = [
  ["ibm", { arith: "extend" }],
  ["ibm", { arith: "extend", codePage: "1140" }],
  ["ibm", { arith: "extend", codePage: "273", numproc: "pfd" }],
  ["gnucobol-ibm", {}],
  ["gnucobol", { codePage: "1252" }],
  ["microfocus", {}],
].map(([name, options]) => dialect(name, options));
/** Those whose column is what `read` gives. */
const TYPES = ["alphanumeric", "alphanumeric", "national", "zoned", "packed", "binary", "float"];
const TEXTS = [
  "A",
  "b",
  "7",
  " ",
  " ",
  ",",
  '"',
  "'",
  "=",
  "-",
  "\\",
  "\n",
  "\r",
  "\t",
  "\0",
  "é",
  "Ü",
  "xyz",
  "Hello",
];
const NATIONAL_TEXTS = [...TEXTS, "Ж", "€", "日本", "😀", "\ufeff"];

/** None is JUSTIFIED, since trimmed text moves to the right when it is stored again. */
function drawItem(random, rules) {
  const made = randomItem(random, rules, TYPES);
  return made.item.descriptor.justified ? drawItem(random, rules) : made;
}

function randomValue(random, { descriptor: { type, digits, scale = 0, signed, length } }) {
  if (type === "float") return `${random(2000) - 1000}.${random(1000)}E${random(30) - 15}`;
  if (type === "alphanumeric" || type === "national") {
    const pieces = random(3) ? ["a", "B", " ", "3"] : { alphanumeric: TEXTS, national: NATIONAL_TEXTS }[type];
    return Array.from({ length: random(length + 1) }, () => random.pick(pieces)).join("");
  }
  const count = random.pick([1, digits ?? 2, 1 + random(digits ?? 2)]);
  const text = Array.from({ length: count }, () => random.pick([0, 9, random(10)])).join("");
  return `${signed && random(2) ? "-" : ""}${text}E${-scale}`;
}

function randomBytes(random, subject, space, isClean) {
  const bytes = new Uint8Array(subject.length);
  subject.write(bytes, 0, randomValue(random, subject));
  const luck = random(16);
  if (luck === 0) bytes.fill(random.pick([0, 0xff, ...(subject.descriptor.national ? [] : [space])]));
  if (isClean) return bytes;
  if (luck === 1) bytes[random(bytes.length)] = random(256);
  if (luck === 2) bytes.set(random.bytes(bytes.length));
  if (luck === 3) bytes[bytes.length - 1] ^= random.pick([1, 2, 3, 6, 0x10, 0x20, 0x30]);
  return bytes;
}

function expectedValue({ descriptor: { type } }, bytes, text) {
  if (type !== "alphanumeric" && type !== "national") return text ?? null;
  const isSentinel = bytes.every((byte) => byte === 0) || bytes.every((byte) => byte === 0xff);
  return isSentinel || !text?.isWellFormed() ? null : text.replace(/[ \0]+$/, "");
}

class RecordMaker {
  bytes = [];
  /** For each elementary item that the record holds: its name with subscripts, and what `read` gives. */
  reads = [];
  counts = new Map();

  constructor(random, rules, isClean, limit) {
    Object.assign(this, { random, isClean, limit, slides: rulesOf(rules).odoSlide });
    this.space = rules.name === "ibm" ? 0x40 : 0x20;
  }

  group(nodes, subscripts) {
    return Object.fromEntries(
      nodes.map((node) => [node.name, node.max ? this.table(node, subscripts) : this.one(node, subscripts)]),
    );
  }

  table(node, subscripts) {
    const count = node.counter ? this.counts.get(node.counter) : node.max;
    const elements = Array.from({ length: count ?? 0 }, (_, at) => this.one(node, [...subscripts, at + 1]));
    const kept = this.reads.length;
    for (let at = elements.length; !this.slides && at < node.max; at++) this.one(node, subscripts);
    this.reads.length = kept;
    return count === undefined ? null : elements;
  }

  one(node, subscripts) {
    if (node.children) return this.group(node.children, subscripts);
    const bytes = randomBytes(this.random, node.item, this.space, this.isClean);
    const count = this.random((node.counts ?? 0) + 1);
    if (node.counts) node.item.write(bytes, 0, count);
    const isThere = this.bytes.push(...bytes) <= this.limit;
    this.counts.set(node, isThere ? count : undefined);
    const text = isThere ? unlessRefused(() => node.item.read(bytes, 0)) : undefined;
    this.reads.push([subscripts.length > 0 ? `${node.name}(${subscripts})` : node.name, text]);
    return expectedValue(node.item, bytes, text);
  }
}

/** `rows` has an object for each record, with every value as text or null. Clean data has no invalid values. */
export function randomRecords(seed, count, { isClean = false } = {}) {
  const { random, rules, nodes, source, layout } = randomLayout(seed, {
    dialects: DIALECTS,
    drawItem,
    variableTables: true,
  });
  const stride = layout.length + random.pick([0, 0, 5]);
  const bytes = random.bytes(count * stride);
  const lengths = random(3) === 0 ? new Uint32Array(count) : undefined;
  const reads = [];
  const rows = Array.from({ length: count }, (_, index) => {
    const limit = lengths && random(4) === 0 ? random(layout.length) : layout.length;
    const maker = new RecordMaker(random, rules, isClean, limit);
    const row = maker.group(nodes, []);
    bytes.set(maker.bytes, index * stride);
    if (lengths) lengths[index] = Math.min(limit, maker.bytes.length);
    reads.push(maker.reads);
    return row;
  });
  return { source, layout, bytes, stride, lengths, rows, reads };
}

function decimalText(unscaled, scale) {
  const digits = String(unscaled < 0n ? -unscaled : unscaled).padStart(scale + 1, "0");
  return `${unscaled < 0n ? "-" : ""}${scale ? `${digits.slice(0, -scale)}.${digits.slice(-scale)}` : digits}`;
}

/** A value of a column in Arrow's layout: a float or a truth value as itself, and any other as text. */
export function columnValue(column, index) {
  const { type, validity, values, offsets } = column;
  const bitAt = (bitmap) => ((bitmap[index >> 3] >> (index & 7)) & 1) === 1;
  if (validity && !bitAt(validity)) return null;
  if (type === "struct") return columnsRow(column.fields, index);
  if (type === "bool") return bitAt(values);
  if (type === "utf8") return Buffer.from(values.subarray(offsets[index], offsets[index + 1])).toString();
  if (type === "list") {
    const length = offsets[index + 1] - offsets[index];
    return Array.from({ length }, (_, at) => columnValue(column.elements, offsets[index] + at));
  }
  if (!type.startsWith("decimal")) return type.startsWith("float") ? values[index] : String(values[index]);
  const words = type === "decimal128" ? 4 : 8;
  const own = [...values.subarray(words * index, words * (index + 1))];
  const unsigned = own.reduceRight((sum, word) => (sum << 32n) + BigInt(word), 0n);
  return decimalText(BigInt.asIntN(32 * words, unsigned), column.scale);
}

export function columnsRow(columns, index) {
  return Object.fromEntries(Object.entries(columns).map(([name, column]) => [name, columnValue(column, index)]));
}

/** Calls `change(value, field)` for each elementary item of a row that is not null. */
export function mapRow(layout, row, change, name) {
  if (row === null) return null;
  if (Array.isArray(row)) return row.map((element) => mapRow(layout, element, change, name));
  if (typeof row !== "object")
    return change(
      row,
      layout.fields.find((field) => field.name === name),
    );
  return Object.fromEntries(Object.entries(row).map(([key, value]) => [key, mapRow(layout, value, change, key)]));
}

/** A row to expect. `read` gives a float's shortest text, and a column the nearest double, so those are only close. */
export function withCloseFloats(layout, row) {
  return mapRow(layout, row, (text, { type, length }) => {
    if (type !== "float") return text;
    const value = Number(text);
    // Below 1e-37 a short float has fewer digits.
    const margin = length === 4 ? 1e-6 * Math.abs(value) + 1e-44 : 3e-16 * Math.abs(value);
    return { asymmetricMatch: (actual) => actual !== null && Math.abs(Number(actual) - value) <= margin };
  });
}
