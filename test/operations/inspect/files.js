// Generated files whose true options are known: over layouts, dialects, record formats, headers and types.

import { rulesOf } from "../../../bindings/dialects/rules.ts";
import { dialect, parseLayouts } from "../../../bindings/index.ts";
import { randomFor, randomLayout } from "../../support/generator.js";
import { contentsOf } from "../../support/item-values.js";
import { FORMATS, join } from "../../support/record-files.js";

const DIALECTS = [
  ...Array(5).fill(["ibm"]),
  ["ibm", { codePage: "latin1" }],
  ["ibm", { codePage: "1047" }],
  ["ibm", { codePage: "273" }],
  ["rpg"],
  ["microfocus"],
  ["microfocus"],
  ["microfocus", { ibmComp: true }],
  ["microfocus", { codePage: "037" }],
  ["gnucobol"],
  ["gnucobol", { signStyle: "ebcdic" }],
  ["gnucobol-ibm"],
  ["hp"],
].map(([name, options]) => dialect(name, options));

const DISPLAY = [...Array(6).fill("alphanumeric"), "zoned", "zoned", "zoned", "zoned", "numeric-edited", "date"];
const MIXED = [...DISPLAY, ...DISPLAY, ...Array(6).fill("packed"), ...Array(5).fill("binary"), "float", "national"];
const WORDS =
  "Smith Jones LONDON PARIS Main St. 42 A7 north Ltd. Garcia 10115 OPEN closed Maria Chen O'Neil x B-2 invoice".split(
    " ",
  );

function codeFor(random, length) {
  return String.fromCharCode(...random.bytes(length, Buffer.from("ABCDEFGHKMNXY0123456789")));
}

function textFor(random, length, isGerman) {
  if (length <= 3) return codeFor(random, length);
  const words = Array.from({ length: 1 + random(Math.ceil(length / 6)) }, () =>
    isGerman && random(6) === 0 ? "Müller" : random.pick(WORDS),
  );
  return random(12) === 0 ? "" : words.join(" ").slice(0, length);
}

/** Of any number of digits, or else mostly of all that the field has. */
function numberFor(random, { digits = 4, scale = 0, signed }, isFull) {
  const count = isFull ? digits : 1 + random(Math.min(digits, 12));
  return `${signed && random(4) === 0 ? "-" : ""}${Array.from({ length: count }, () => random(10)).join("")}E${-scale}`;
}

/** Mostly as a business has them. The other types get the generator's values, which go to their limits. */
function store(random, rules, node, bytes, at, style) {
  const { item, field } = node;
  if (field.type === "alphanumeric" || field.type === "national") {
    const length = (field.length - (field.varying ?? 0)) / (field.type === "national" ? 2 : 1);
    item.write(bytes, at, style.isDense ? codeFor(random, length) : textFor(random, length, rules.codePage === "273"));
  } else if (field.type === "float") item.write(bytes, at, random(10 ** (1 + random(6))) / 100);
  else if (["zoned", "packed", "binary"].includes(field.type) && field.picture?.includes("9") !== false && field.digits)
    item.write(
      bytes,
      at,
      numberFor(
        random,
        field.picture || field.type !== "binary" ? field : { ...field, digits: Math.min(18, field.digits - 1) || 1 },
        style.isFull,
      ),
    );
  else {
    node.contents ??= contentsOf(random, item, rules).filter(({ how }) => how === "value");
    bytes.set(random.pick(node.contents).bytes, at);
  }
}

/** Returns the bytes that the last table leaves unused. */
function fill(random, rules, nodes, bytes, shift, style) {
  const counts = new Map();
  let unused = 0;
  for (const node of nodes.filter(({ field }) => field)) {
    const { offset, occurs } = node.field;
    const count = node.counter ? counts.get(node.counter) : (node.max ?? 1);
    for (let index = 0; index < count; index++) {
      const inner = shift + index * (occurs?.stride ?? 0);
      if (node.counts) node.item.write(bytes, offset + inner, counts.set(node, random(node.counts + 1)).get(node));
      else if (node.children) fill(random, rules, node.children, bytes, inner, style);
      else if (node.name !== "FILLER") store(random, rules, node, bytes, offset + inner, style);
    }
    unused = node.counter ? (node.max - count) * occurs.stride : 0;
  }
  return unused;
}

function renamed(nodes, prefix, layout) {
  return nodes.map((node) => {
    const name = node.name === "FILLER" ? node.name : prefix + node.name;
    return Object.assign(node, {
      field: layout.fields.find((field) => field.name === name),
      children: node.children && renamed(node.children, prefix, layout),
    });
  });
}

/** The items of two of the generator's layouts, so that records have about as many fields as real ones. */
function bodyOf(random, rules, types, prefix) {
  const parts = ["A", "B"].slice(0, rules.name === "rpg" ? 1 : 1 + random(2)).map((part) => {
    const { nodes, source } = randomLayout(random(2 ** 30), { dialects: [rules], types, fillers: true });
    const text = source.replace(/\b[FG]\d+\b/g, `${prefix}${part}$&`);
    return { nodes, prefix: prefix + part, text: rules.name === "rpg" ? text : text.replace("01 R.\n", "") };
  });
  return {
    text: parts.map(({ text }) => text).join("\n"),
    nodesIn: (layout) => parts.flatMap((part) => renamed(part.nodes, part.prefix, layout)),
  };
}

const SHAPES = ["plain", "plain", "plain", "plain", "plain", "counted", "redefined", "redefined", "records", "program"];
const [KINDS, CODES] = [
  ["ORDER", "ITEM", "NOTE"],
  [
    ["H", "D", "T"],
    ["01", "02", "03"],
    ["AC", "AX", "BC"],
  ],
];

/** The source, and for each kind of record its name and body. */
function sourceOf(random, rules, shape, types) {
  const bodies = KINDS.slice(0, shape === "plain" || shape === "counted" ? 1 : 2 + random(2)).map((name, index) => ({
    name,
    ...bodyOf(random, rules, types, "PQS"[index]),
  }));
  const codes = random.pick(CODES);
  const code = `PIC X(${codes[0].length})`;
  const texts = {
    plain: () => (rules.name === "rpg" ? bodies[0].text : `01 R.\n${bodies[0].text}`),
    counted: () =>
      `01 R.\n${bodies[0].text}\n10 N PIC 99.\n10 T OCCURS 0 TO 6 DEPENDING ON N.\n15 TN PIC 9(4).\n15 TX PIC X(5).`,
    redefined: () =>
      `01 R.\n05 ID PIC 9(5).\n05 RK ${code}.\n05 BODY PIC X(@).\n${bodies.map(({ name, text }) => `05 ${name} REDEFINES BODY.\n${text}`).join("\n")}`,
    records: () => bodies.map(({ name, text }) => `01 ${name}.\n10 ${name}-K ${code}.\n${text}`).join("\n"),
    program: () =>
      `DATA DIVISION.\nFILE SECTION.\n${bodies.map(({ name, text }) => `FD ${name}-FILE.\n01 ${name}.\n${text}`).join("\n")}`,
  };
  const parse = (text) => parseLayouts(text, rules, rules.name === "rpg" ? {} : { format: "free" }).layouts;
  let source = texts[shape]();
  if (shape === "redefined") {
    const { fields } = parse(source.replace("@", 30000))[0];
    source = source.replace(
      "@",
      Math.max(...bodies.map(({ name }) => fields.find((field) => field.name === name).length)),
    );
  }
  return { source, layouts: parse(source), bodies, codes };
}

const WITH_WORDS = FORMATS.filter(({ options: { recfm } }) => /^(v|prefix|micro|fuji)/.test(recfm ?? ""));
const BARE = (options) => ({ options, build: (records) => join(records) });

function formatFor(random, shape, isDisplay, { page }) {
  if (isDisplay) {
    const end = Buffer.from(page.isEbcdic ? [0x15] : random.pick([[0x0a], [0x0d, 0x0a]]));
    const isTrimmed = random(2) === 0;
    const trimmed = (record) =>
      record.subarray(0, Math.max(1, record.findLastIndex((byte) => byte !== page.encode(" ")[0]) + 1));
    return {
      options: { recfm: "lines" },
      build: (records) => join(records.map((record) => [isTrimmed ? trimmed(record) : record, end])),
    };
  }
  if (random(3) === 0 && shape === "counted") return BARE({ recfm: "odo" });
  if (random(4) === 0 && (shape === "records" || shape === "redefined")) return BARE({ recfm: "typed" });
  return random(2) === 0 ? { ...BARE({}), isFixed: true } : random.pick([WITH_WORDS[0], random.pick(WITH_WORDS)]);
}

function marginOf(random, page, word) {
  const length = 1 + random(random.pick([12, 80, 300]));
  const text = Buffer.from(
    page.encode(`${word} 2024-01-31 EXTRACT ${random(10 ** 6)}`.padEnd(length).slice(0, length)),
  );
  return random(3) === 0 ? Buffer.from(random.bytes(length)) : text;
}

/** A file with its `source`, and the `layout` and `options` under which `decode` gives its true values. */
export function generatedFile(seed) {
  const random = randomFor(seed);
  const rules = random.pick(DIALECTS);
  const { page } = rulesOf(rules);
  const shape = rules.name === "rpg" ? "plain" : random.pick(SHAPES);
  const isDisplay = random(7) === 0 && rules.name !== "rpg";
  const { source, layouts, bodies, codes } = sourceOf(random, rules, shape, isDisplay ? DISPLAY : MIXED);
  const used = shape === "program" ? [random.pick([...bodies.keys()])] : [...bodies.keys()];
  const layoutOf = (index) => layouts[shape === "records" || shape === "program" ? index : 0];
  const nodes = bodies.map((body, index) => body.nodesIn(layoutOf(index)));
  const longest = Math.max(...used.map((index) => layoutOf(index).length));
  let format = formatFor(random, shape, isDisplay && !JSON.stringify(layouts).includes('"national"'), rulesOf(rules));
  if (format.options.recfm === "microfocus" && longest > 4000) format = WITH_WORDS[0];
  const spare = format.isFixed && random(8) === 0 ? 1 + random(40) : 0;
  const style = { isFull: random(4) === 0, isDense: seed % 5 === 0 };
  const records = Array.from({ length: random.pick([8, 20, 50, 150]) }, (_, at) => {
    const index = used[at < used.length ? at : random(used.length)];
    const layout = layoutOf(index);
    const bytes = Buffer.alloc(longest + spare, page.encode(" ")[0]);
    fill(random, rules, nodes[index], bytes, 0, style);
    let { length } = layout;
    if (shape === "records") bytes.set(page.encode(codes[index]));
    if (shape === "redefined") {
      bytes.set(page.encode(String(at).padStart(5, "0") + codes[index]));
      const { offset, length: own } = layout.fields.find(({ name }) => name === bodies[index].name);
      length = offset + own;
    }
    if (shape === "counted") {
      const count = random(7);
      const elements = Array.from(
        { length: count },
        () => String(random(10 ** 4)).padStart(4, "0") + textFor(random, 5).padEnd(5),
      );
      const { offset } = layout.fields.find(({ name }) => name === "N");
      bytes.set(page.encode(String(count).padStart(2, "0") + elements.join("")), offset);
      length -= 9 * (6 - count);
    }
    return format.isFixed ? bytes : bytes.subarray(0, length);
  });
  const hasMargins = random(5) === 0 && format.options.recfm !== "microfocus";
  const lineEnd = format.options.recfm === "lines" ? format.build([Buffer.from([0x40])], random).subarray(1) : [];
  const margin = (word) =>
    format.options.recfm === "lines"
      ? join(Buffer.from(page.encode(`${word} 2024-01-31 EXTRACT`)), lineEnd)
      : marginOf(random, page, word);
  const [header, trailer] = ["HEADER", "END"].map((word) =>
    hasMargins && random(4) > 0 ? margin(word) : Buffer.alloc(0),
  );
  const keyOf = (name) => (shape === "records" ? `${name}-K` : "RK");
  const types =
    shape === "records" || shape === "redefined"
      ? bodies.map(({ name }, index) => `${name} WHEN ${keyOf(name)} = '${codes[index]}'`)
      : undefined;
  const options = {
    ...format.options,
    ...(spare && { recordLength: longest + spare }),
    headerBytes: header.length,
    trailerBytes: trailer.length,
    types,
    layouts: shape === "records" ? layouts : undefined,
  };
  const label = `seed ${seed}: ${shape}, ${records.length} records of ${longest}, ${JSON.stringify({ ...rules, ...options, layouts: undefined })}`;
  return {
    source,
    data: join(header, format.build(records, random), trailer),
    layout: layoutOf(used[0]),
    options,
    label,
  };
}
