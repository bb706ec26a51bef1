// Writes bindings/encoding/tables/ from the system's iconv (GNU libc). The tables are committed, so that building
// needs Node alone; test/encoding/code-pages.test.js holds them to iconv.

import { spawnSync } from "node:child_process";
import { writeFileSync } from "node:fs";

const EBCDIC = "037 273 277 278 280 284 285 297 500 871 1047 1140 1141 1142 1143 1144 1145 1146 1147 1148 1149";
const MIXED = ["930", "933", "935", "937", "939"];
const HEADER = "// Written by scripts/generate-code-pages.js from iconv. Do not edit.\n";
const NONE = "\ufffd";
const ALL_BYTES = Array.from({ length: 256 }, (_, byte) => byte);
const hex = (value, digits) => value.toString(16).padStart(digits, "0");

function iconv(from, to, bytes) {
  const { stdout, error } = spawnSync("iconv", ["-c", "-f", from, "-t", to], { input: Buffer.from(bytes) });
  if (error) throw error;
  return stdout;
}

function singleBytes(name) {
  return ALL_BYTES.map((byte) => iconv(name, "UTF-8", [byte]).toString() || NONE).join("");
}

function quote(text) {
  return JSON.stringify(text).replace(/[\p{C}\p{Z}\p{M}\uf900-\ufaff]/gu, (character) =>
    character === " " ? " " : `\\u{${hex(character.codePointAt(0), 4)}}`,
  );
}

/** Each differing byte as two hex digits and its character. */
function changes(base, page) {
  return quote(ALL_BYTES.map((byte) => (page[byte] === base[byte] ? "" : hex(byte, 2) + page[byte])).join(""));
}

const base = singleBytes("IBM037");
const latin1 = singleBytes("ISO-8859-1");
const rows = EBCDIC.split(" ").map((name) => `  "${name}": ${changes(base, singleBytes(`IBM${name}`))},\n`);
writeFileSync(
  "bindings/encoding/tables/single-byte.ts",
  `${HEADER}
export const EBCDIC_037 = ${quote(base)};

/** Where each page differs from 037: two hex digits for the byte, then its character. */
export const EBCDIC_CHANGES: Readonly<Record<string, string>> = {
${rows.join("")}};

/** Where each page differs from Latin-1. U+FFFD marks a byte with no character. */
export const ASCII_CHANGES: Readonly<Record<string, string>> = {
  latin1: "",
  "1252": ${changes(latin1, singleBytes("CP1252"))},
};
`,
);

const [SHIFT_OUT, SHIFT_IN, NEWLINE] = [0x0e, 0x0f, 0x25];
const TRAILS = ALL_BYTES.slice(0x40, 0xff);

for (const name of MIXED) {
  const page = `IBM${name}`;
  const lines = [];
  const readOnly = [];
  for (const lead of TRAILS) {
    const probe = TRAILS.flatMap((trail) => [SHIFT_OUT, lead, trail, SHIFT_IN, NEWLINE]);
    const row = iconv(page, "UTF-8", probe).toString().split("\n").slice(0, -1);
    if (row.length !== TRAILS.length || row.some((text) => text.length > 1)) throw new Error(`${page} row ${lead}`);
    const written = iconv("UTF-8", page, `${row.join("\n")}\n`)
      .toString("latin1")
      .split(String.fromCharCode(NEWLINE));
    TRAILS.forEach((trail, index) => {
      const roundTrips = written[index] === String.fromCharCode(SHIFT_OUT, lead, trail, SHIFT_IN);
      if (row[index] && !roundTrips) readOnly.push(`0x${hex(lead * 256 + trail, 4)}`);
    });
    const text = row.map((character) => character || NONE).join("");
    lines.push(`    ${quote(text.replace(/\ufffd+$/, ""))},\n`);
  }
  const single = singleBytes(page);
  for (const byte of ALL_BYTES) {
    // iconv writes ~ and \ as the bytes of other characters. That is a substitute, so there the read direction wins.
    const [written] = iconv("UTF-8", page, single[byte]);
    if (single[byte] !== NONE && written !== byte && single[written] === single[byte])
      readOnly.push(`0x${hex(byte, 2)}`);
  }
  writeFileSync(
    `bindings/encoding/tables/${name}.ts`,
    `${HEADER}
import { registerMixedPage } from "../mixed-page.js";

registerMixedPage("${name}", {
  singleBytes: ${quote(single)},
  doubleBytes: [
${lines.join("")}  ],
  readOnly: [${readOnly.join(", ")}],
});
`,
  );
}
