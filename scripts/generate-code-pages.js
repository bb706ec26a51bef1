// Writes bindings/encoding/tables/ from ICU's uconv, whose tables are IBM's own.
// The tables are committed, so that building needs Node alone; test/encoding/icu.test.js holds them to uconv.

import { execFileSync } from "node:child_process";
import { mkdirSync, rmSync, writeFileSync } from "node:fs";

const words = (text) => text.split(" ");
const BUILT_IN_EBCDIC = words(
  "037 273 277 278 280 284 285 297 500 871 1047 1047-swaplfnl 1140 1141 1142 1143 1144 1145 1146 1147 1148 1149",
);
const BUILT_IN_ASCII = words("latin1 1252");
const EBCDIC = words(
  "290 420 423 424 838 870 875 880 905 924 1025 1026 1027 1097 1112 1122 1123 1130 1153 1154 1155 1156 1157 1158 1160 " +
    "5123 28709",
);
const ASCII = words("437 850 1250 1251 8859-15");

/** Each mixed page's double-byte tables, named by CCSID. A second table holds only what it adds to the first. */
const MIXED = {
  930: [300],
  933: [834],
  935: [837],
  937: [835],
  939: [300],
  1364: [834, 4930],
  1371: [835, 9027],
  1388: [837, 4933],
  1390: [300, 16684],
  1399: [300, 16684],
};
const ALIASES = { 5026: 930, 5035: 939 };

/** Where ICU's name is not "ibm-" and ours. The Windows pages are those with the euro. */
const ICU_NAMES = {
  "1047-swaplfnl": "ibm-1047,swaplfnl",
  1250: "ibm-5346",
  1251: "ibm-5347",
  1252: "ibm-5348",
  "8859-15": "iso-8859-15",
  latin1: "iso-8859-1",
};

/** Characters that are written but never read. Saved layouts may spell 285's A1 as an overline. */
const EXTRA_WRITES = { 285: "a1\u203e" };

/** Where 924 differs from 1047, as in ibm-924_P100-1998.ucm of ICU's icu-data repository. */
const LATIN_9 = {
  74: "Ý",
  106: "Š",
  157: "ž",
  159: "€",
  176: "¢",
  183: "Œ",
  184: "œ",
  185: "Ÿ",
  186: "¬",
  187: "š",
  190: "Ž",
};

/** Bytes 40 to FF, from the P100-1995 tables of the same repository. */
const UPPER_BYTES = {
  423:
    " ΑΒΓΔΕΖΗΘΙ[.<(+!&ΚΛΜΝΞΟΠΡΣ]$*);^-/ΤΥΦΧΨΩ\ufffd\ufffd|,%_>?\ufffdΆΈΉ\xa0ΊΌΎΏ`:£§'=\"" +
    "ÄabcdefghiαβγδεζÖjklmnopqrηθικλμÜ¨stuvwxyzνξοπρσ\ufffdάέήϊίόύϋώςτυφχψ" +
    "¸ABCDEFGHI\xadωâàäê´JKLMNOPQR±éèëîï°\ufffdSTUVWXYZ½öôûùü0123456789ÿçÇ\ufffd\ufffd\x9f",
  905:
    " \xa0âäàá\ufffdċ{ñÇ.<(+!&éêëèíîïìßĞİ*);^-/ÂÄÀÁ\ufffdĊ[Ñş,%_>?\ufffdÉÊËÈÍÎÏÌı:ÖŞ'=Ü" +
    "˘abcdefghiħĉŝŭ\ufffd|°jklmnopqrĥĝĵ¸\ufffd¤µöstuvwxyzĦĈŜŬ\ufffd@˙£ż}Ż§]·½$ĤĜĴ¨´×" +
    'çABCDEFGHI\xadô~òóġğJKLMNOPQR`û\\ùú\ufffdü÷STUVWXYZ²Ô#ÒÓĠ0123456789³Û"ÙÚ\x9f',
};
/** The pages that are the single-byte half of a mixed one. */
const HALVES = { 1027: "939", 28709: "937" };

const FOLDER = "bindings/encoding/tables";
const NONE = "\ufffd";
const SHIFT_OUT = 0x0e;
const SHIFT_IN = 0x0f;
const BYTES = [...Array(256).keys()];
const DOUBLE_CODES = [
  0x4040,
  ...BYTES.slice(0x41, 0xff).flatMap((lead) => BYTES.slice(0x41, 0xff).map((trail) => lead * 256 + trail)),
];

const hex = (value, digits) => value.toString(16).padStart(digits, "0");
const icuName = (name) => ICU_NAMES[name] ?? `ibm-${name}`;
const shifted = (code) => [SHIFT_OUT, code >> 8, code & 255, SHIFT_IN];

function uconv(from, to, input) {
  const flags = ["--callback", "skip", "--no-fallback", "-f", from, "-t", to];
  return execFileSync("uconv", flags, { input: Buffer.from(input), maxBuffer: 1 << 26 });
}

/** The text of each byte sequence, or "" for none. NUL parts them, as it is byte 00 on every page. */
function read(name, sequences) {
  const input = sequences.flatMap((bytes) => [...bytes, 0]);
  const texts = uconv(icuName(name), "utf-8", input).toString().split("\0").slice(0, -1);
  if (texts.length !== sequences.length) throw new Error(`uconv lost its place in code page ${name}`);
  return texts;
}

/** The bytes of each text. */
function write(name, texts) {
  const output = uconv("utf-8", icuName(name), texts.join("\0")).toString("latin1");
  return output.split("\0").map((bytes) => Buffer.from(bytes, "latin1"));
}

/** The 256 characters of a page. The data that uconv comes with leaves out some of ICU's pages. */
function singleBytes(name) {
  if (name === "924") return Object.assign(singleBytes("1047"), LATIN_9);
  if (name === "880") return Object.assign(singleBytes("1025"), { 225: "¤" });
  if (name in UPPER_BYTES) return [...singleBytes("037").slice(0, 0x40), ...UPPER_BYTES[name]];
  if (name in HALVES) return Object.assign(singleBytes(HALVES[name]), { [SHIFT_OUT]: "\x0e", [SHIFT_IN]: "\x0f" });
  const isShift = (byte) => name in MIXED && (byte === SHIFT_OUT || byte === SHIFT_IN);
  const sequences = BYTES.slice(1).map((byte) => (isShift(byte) ? [] : [byte]));
  return ["\0", ...read(name, sequences).map((text) => text || NONE)];
}

/** The byte that is written for each character that two bytes read as. */
function writesOf(name, characters) {
  const doubled = characters.filter((character, byte) => character !== NONE && characters.indexOf(character) !== byte);
  if (doubled.length === 0) return "";
  return write(name, doubled)
    .map(([byte], index) => hex(byte, 2) + doubled[index])
    .join("");
}

/** Escapes what an editor would hide or normalize. */
function quote(text) {
  const escaped = (character) => (character === " " ? " " : `\\u{${hex(character.codePointAt(0), 4)}}`);
  return JSON.stringify(text).replace(/[\p{C}\p{Z}\p{M}\uf900-\ufaff\u{2f800}-\u{2fa1f}]/gu, escaped);
}

function changes(base, characters) {
  const changed = BYTES.filter((byte) => characters[byte] !== base[byte]);
  return quote(changed.map((byte) => hex(byte, 2) + characters[byte]).join(""));
}

function writeModule(path, purpose, body) {
  writeFileSync(
    `${FOLDER}/${path}.ts`,
    `// ${purpose} Written by scripts/generate-code-pages.js; do not edit.\n\n${body}\n`,
  );
}

function doubleBytes(name) {
  const texts = read(name, DOUBLE_CODES.map(shifted));
  return new Map(DOUBLE_CODES.map((code, index) => [code, texts[index]]).filter(([, text]) => text));
}

function runsOf(entries) {
  const runs = [];
  let next;
  for (const [code, character] of entries) {
    if (code === next) runs.at(-1)[1] += character;
    else runs.push([code, character]);
    next = code + 1;
  }
  return runs;
}

function writeDoubleByteTable(ccsid, page, entries) {
  const isPair = ([, text]) => [...text].length > 1;
  const rows = (list) => list.map(([code, text]) => `    0x${hex(code, 4)}: ${quote(text)},\n`).join("");
  const written = write(
    page,
    entries.map(([, text]) => text),
  );
  const readOnly = entries.filter(
    ([code], index) => written[index].length > 1 && !written[index].equals(Buffer.from(shifted(code))),
  );
  const pairs = entries.filter(isPair);
  const parts = [`  runs: {\n${rows(runsOf(entries.filter((entry) => !isPair(entry))))}  },\n`];
  if (pairs.length > 0) parts.push(`  pairs: {\n${rows(pairs)}  },\n`);
  if (readOnly.length > 0) parts.push(`  readOnly: [${readOnly.map(([code]) => `0x${hex(code, 4)}`).join(", ")}],\n`);
  writeModule(
    `double-byte/${ccsid}`,
    `Double-byte characters of CCSID ${ccsid}.`,
    `import type { DoubleByteTable } from "../../mixed-page.js";\n\nexport const CCSID_${ccsid}: DoubleByteTable = {\n${parts.join("")}};`,
  );
}

/** What each double-byte table holds, once it is written. */
const shared = new Map();

function writeMixedPage(name, ccsids) {
  const all = doubleBytes(name);
  const held = () => new Map(ccsids.flatMap((ccsid) => shared.get(ccsid) ?? []));
  const lacking = (have) => [...all].filter(([code, text]) => have.get(code) !== text);
  const last = ccsids.at(-1);
  if (!shared.has(last)) {
    shared.set(last, lacking(held()));
    writeDoubleByteTable(last, name, shared.get(last));
  }
  if (held().size !== all.size || lacking(held()).length > 0) throw new Error(`${name} does not share ${ccsids}`);
  const imports = ccsids.map((ccsid) => `import { CCSID_${ccsid} } from "./double-byte/${ccsid}.js";\n`).join("");
  const tables = ccsids.map((ccsid) => `CCSID_${ccsid}`).join(", ");
  writeModule(
    name,
    `Makes code page ${name} known.`,
    `import { registerMixedPage } from "../mixed-page.js";\n${imports}\nregisterMixedPage("${name}", ${changes(ebcdic, singleBytes(name))}, [${tables}]);`,
  );
}

function writeSingleBytePage(name, base) {
  const characters = singleBytes(name);
  const writes = writesOf(name, characters);
  const parameters = [`"${name}"`, base === ebcdic, changes(base, characters), ...(writes ? [quote(writes)] : [])];
  writeModule(
    name,
    `Makes code page ${name} known.`,
    `import { registerSingleBytePage } from "../code-page.js";\n\nregisterSingleBytePage(${parameters.join(", ")});`,
  );
}

function writeBuiltInPages(imported) {
  const rows = (names, base) => names.map((name) => `  "${name}": ${changes(base, singleBytes(name))},\n`).join("");
  const writes = Object.entries(EXTRA_WRITES).map(([name, entries]) => `"${name}": ${quote(entries)}`);
  writeModule(
    "built-in",
    "The code pages that need no import.",
    `export const EBCDIC_037 = ${quote(ebcdic.join(""))};

/** Where each page differs from 037: two hex digits for the byte, then its character. */
export const EBCDIC_CHANGES: Readonly<Record<string, string>> = {
${rows(BUILT_IN_EBCDIC, ebcdic)}};

/** Where each page differs from Latin-1. */
export const ASCII_CHANGES: Readonly<Record<string, string>> = {
${rows(BUILT_IN_ASCII, latin1)}};

/** Characters that are written as a byte which reads as another. */
export const EXTRA_WRITES: Readonly<Record<string, string>> = { ${writes.join(", ")} };

export const IMPORTED_PAGES = "${imported.join(" ")}";`,
  );
}

const ebcdic = singleBytes("037");
const latin1 = singleBytes("latin1");
const imported = [...EBCDIC, ...ASCII, ...Object.keys(MIXED)];

rmSync(FOLDER, { recursive: true, force: true });
mkdirSync(`${FOLDER}/double-byte`, { recursive: true });
writeBuiltInPages(imported);
for (const name of EBCDIC) writeSingleBytePage(name, ebcdic);
for (const name of ASCII) writeSingleBytePage(name, latin1);
for (const [name, ccsids] of Object.entries(MIXED)) writeMixedPage(name, ccsids);
for (const [alias, name] of Object.entries(ALIASES))
  writeModule(alias, `Makes code page ${name} known, which CCSID ${alias} is read with.`, `import "./${name}.js";`);
writeModule(
  "imports",
  "How each page that is not built in is imported.",
  `export const PAGE_IMPORTS: Readonly<Record<string, () => Promise<unknown>>> = {
${imported.map((name) => `  "${name}": () => import("./${name}.js"),\n`).join("")}};`,
);
