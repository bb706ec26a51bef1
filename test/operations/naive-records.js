// Random COBOL declarations, random values for them, and a naive writer of those values under any dialect.

import { encodeFloat } from "../../bindings/encoding/floats.ts";

const CHARACTERS = "ABCXYZabcxyz0123456789 .,-+/@()'\"=äöüßéÉ§";
/** Those characters, and the ones of signs and edited numbers, by `uconv`. */
const PAGES = {
  "037": "C1C2C3E7E8E9818283A7A8A9F0F1F2F3F4F5F6F7F8F9404B6B604E617C4D5D7D7F7E43CCDC595171B5",
  273: "C1C2C3E7E8E9818283A7A8A9F0F1F2F3F4F5F6F7F8F9404B6B604E61B54D5D7D7F7EC06AD0A151717C",
};

function encodeText(text, page) {
  if (!PAGES[page]) return Buffer.from(text, "latin1");
  const bytes = Buffer.from(PAGES[page], "hex");
  return Buffer.from([...text].map((character) => bytes[CHARACTERS.indexOf(character)]));
}

function randomLeaf(random) {
  const digits = 1 + random(random(3) ? 6 : 18);
  const signed = random(3) > 0;
  const picture = `PIC ${signed ? "S" : ""}9(${digits})`;
  const sync = random(4) === 0 ? " SYNC" : "";
  const sign = signed ? random.pick(["", "", "LEADING", "LEADING SEPARATE", "TRAILING SEPARATE"]) : "";
  const size = 1 + random(random(4) ? 8 : 50);
  const text = { kind: "text", size, clauses: `PIC X(${size})` };
  return random.pick([
    text,
    text,
    { ...text, clauses: `${text.clauses} JUSTIFIED` },
    { ...text, isFiller: true },
    { kind: "national", size, clauses: `PIC N(${size})` },
    { kind: "edited", clauses: "PIC -ZZ9.99" },
    { kind: "zoned", digits, signed, sign, clauses: `${picture} ${sign && `SIGN ${sign}`}` },
    { kind: "packed", digits, signed, clauses: `${picture} COMP-3` },
    { kind: "binary", digits, signed, clauses: `${picture} ${random.pick(["COMP", "COMP-5"])}${sync}` },
    { kind: "float", clauses: random.pick(["COMP-1", "COMP-2"]) + sync },
  ]);
}

/** A tree of items, each with its `name` and `clauses`, and perhaps `max`, `counter` and `children`. */
export function randomItems(random) {
  let serial = 0;
  const itemsAt = (depth, counters) => {
    const items = [];
    for (let left = 1 + random(depth === 0 ? 7 : 3); left > 0; left--) {
      const item = depth < 3 && random(4) === 0 ? { clauses: "" } : randomLeaf(random);
      const table = random(4) === 0 ? { max: 1 + random(4) } : {};
      const inner = [...counters];
      if (table.max && random(2)) {
        const kind = random.pick(["zoned", "packed", "binary"]);
        const clauses = `PIC 9(3) ${{ zoned: "", packed: "COMP-3", binary: "COMP" }[kind]}`;
        table.counter = { name: `N${serial++}`, kind, digits: 3, signed: false, sign: "", clauses, counts: table.max };
        items.push(table.counter);
      }
      items.push({ ...item, ...table, name: `F${serial++}`, children: item.kind ? [] : itemsAt(depth + 1, inner) });
    }
    return items;
  };
  return itemsAt(0, []);
}

export function sourceOf(items) {
  const lines = (item, level) => {
    const depending = item.counter ? `0 TO ${item.max} DEPENDING ON ${item.counter.name}` : item.max;
    const entry = `${level} ${item.isFiller ? "FILLER" : item.name} ${item.clauses}`;
    const inner = (item.children ?? []).flatMap((child) => lines(child, level + 1));
    return [`        ${entry}\n        ${item.max ? `OCCURS ${depending}` : ""}.`, ...inner];
  };
  return ["        01 R.", ...items.flatMap((item) => lines(item, 10)), ""].join("\n");
}

function randomValue(random, item) {
  if (item.counts) return BigInt(random(item.counts + 1));
  const canBeSentinel = ["text", "edited", "zoned", "packed"].includes(item.kind);
  if (canBeSentinel && random(12) === 0) return { sentinel: random.pick([" ", 0x00, 0xff]) };
  if (item.size) return Array.from({ length: item.size }, () => random.pick(CHARACTERS)).join("");
  if (item.kind === "edited") return `${random.pick("- ")}${String(random(1000)).padStart(3)}.${10 + random(90)}`;
  if (item.kind === "float") return (random(2 ** 20) - 2 ** 19) / 2 ** random(12);
  const magnitude = BigInt(Array.from({ length: 1 + random(item.digits) }, () => random(10)).join(""));
  return item.signed && random(2) ? -magnitude : magnitude;
}

/** For each item its value, its items' values, or a list of those. */
export function randomValues(random, items) {
  const values = new Map();
  for (const item of items) {
    const one = () => (item.kind ? randomValue(random, item) : randomValues(random, item.children));
    const count = item.counter ? Number(values.get(item.counter)) : item.max;
    values.set(item, item.max ? Array.from({ length: count }, one) : one());
  }
  return values;
}

function zonedBytes(value, { digits, signed, sign }, { page, signStyle }) {
  const text = String(value < 0n ? -value : value).padStart(digits, "0");
  const mark = value < 0n ? "-" : "+";
  if (sign.endsWith("SEPARATE")) return encodeText(sign.startsWith("LEADING") ? mark + text : text + mark, page);
  const bytes = encodeText(text, page);
  const at = sign ? 0 : digits - 1;
  const digit = bytes[at] & 15;
  if (!signed) return bytes;
  if (PAGES[page]) bytes[at] = (value < 0n ? 0xd0 : 0xc0) + digit;
  else if (signStyle === "ebcdic") bytes[at] = (value < 0n ? "}JKLMNOPQR" : "{ABCDEFGHI").charCodeAt(digit);
  else if (value < 0n) bytes[at] = 0x70 + digit;
  return bytes;
}

function floatBytes(value, { length, floatFormat }) {
  const bytes = Buffer.alloc(length);
  if (floatFormat === "hexadecimal") {
    const exact = { unscaled: BigInt(value * 2 ** 12) * 5n ** 12n, scale: 12 };
    return Buffer.from(encodeFloat(exact, { length, hexadecimal: true, littleEndian: false }));
  }
  if (length === 4) bytes.writeFloatBE(value);
  else bytes.writeDoubleBE(value);
  return bytes;
}

function leafBytes(value, item, field, style) {
  const { length, byteOrder } = field;
  const ordered = (bytes) => (byteOrder === "little" ? bytes.reverse() : bytes);
  const ofDigits = (digits) => Buffer.from(digits.padStart(2 * length, "0"), "hex");
  if (value.sentinel === " ") return encodeText(" ".repeat(length), style.page);
  if (value.sentinel !== undefined) return Buffer.alloc(length, value.sentinel);
  if (item.kind === "zoned") return zonedBytes(value, item, style);
  if (item.kind === "float") return ordered(floatBytes(value, field));
  if (item.kind === "binary") return ordered(ofDigits(BigInt.asUintN(8 * length, value).toString(16)));
  if (item.kind === "packed") return ofDigits(value < 0n ? `${-value}d` : `${value}${item.signed ? "c" : "f"}`);
  if (item.kind !== "national") return encodeText(value, style.page);
  return style.isLittleNational ? Buffer.from(value, "utf16le") : Buffer.from(value, "utf16le").swap16();
}

/**
 * A record of the layout's length, with spaces wherever no value is, and how many of its bytes are in use.
 * `style` has the dialect's `page`, `signStyle`, `isLittleNational` and `slides`.
 */
export function recordOf(items, values, layout, style) {
  const fields = new Map();
  const pair = (item) => {
    fields.set(item, layout.fields[layout.fields.findIndex(({ name }) => name === "R") + 1 + fields.size]);
    item.children?.forEach(pair);
  };
  items.forEach(pair);
  const bytes = encodeText(" ".repeat(layout.length), style.page);
  let shift = 0;
  let unusedAtEnd = 0;
  const put = (members, memberValues, displacement) => {
    for (const item of members) {
      const field = fields.get(item);
      const elements = item.max ? memberValues.get(item) : [memberValues.get(item)];
      for (const [index, value] of elements.entries()) {
        const moved = displacement + index * (field.occurs?.stride ?? 0);
        if (item.kind) bytes.set(leafBytes(value, item, field, style), field.offset + moved - shift);
        else put(item.children, value, moved);
      }
      const unused = item.counter ? (item.max - elements.length) * field.occurs.stride : 0;
      if (style.slides) shift += unused;
      else if (item.counter && field.offset + item.max * field.occurs.stride === layout.length) unusedAtEnd = unused;
    }
  };
  put(items, values, 0);
  return { bytes, used: layout.length - shift - unusedAtEnd };
}
