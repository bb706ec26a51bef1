// `decode` with the options that say what a field really holds, beside the same run without them.

import assert from "node:assert/strict";
import { allocate, parseLayout } from "figurative";
import { type DecodeOptions, decode } from "figurative/convert";
import { random } from "../accounts.js";
import type { Contender, Race, Settings } from "../race.js";
import { timedAsync } from "../timed-async.js";

const LAYOUT = parseLayout(`01 SALE.
  05 TOKEN PIC X(8).
  05 SOLD-DATE PIC 9(8).
  05 PAID-DATE PIC 9(7) COMP-3.
  05 PRICE PIC X(10).
  05 SERIAL PIC S9(11) COMP-3.
  05 NOTE.
    49 NOTE-LENGTH PIC S9(4) COMP.
    49 NOTE-TEXT PIC X(60).
  05 BONUS PIC S9(7)V99 COMP-3.
  05 BONUS-NULL PIC X.
  05 PARTS PIC 999 OCCURS 5.
  05 KIND PIC X.
  05 EXTRA-TEXT PIC X(9).
  05 EXTRA-NUMBER REDEFINES EXTRA-TEXT PIC 9(9).`);

const DISTINCT = 20_011;
const AS = [
  "TOKEN=bytes",
  "SOLD-DATE=date:YYYYMMDD",
  "PAID-DATE=date:CYYMMDD",
  "PRICE=number",
  "SERIAL=text",
  "NOTE=varchar",
];
const NULL_IF = ["BONUS WHEN BONUS-NULL = '?'", "PARTS=0"];
const OVERLAYS = ["EXTRA-NUMBER WHEN KIND = 'N'", "EXTRA-TEXT"];

const CHOICES: Readonly<Record<string, DecodeOptions>> = {
  "--as of each kind": { as: AS },
  "--null-if": { nullIf: NULL_IF },
  "--overlay": { overlays: OVERLAYS },
  "--record-column, --names and --flat": { recordColumn: true, names: "sql", flat: true },
};

function sale() {
  const date = new Date(86_400_000 * random(25_000)).toISOString().slice(0, 10);
  const digits = Number(date.replaceAll("-", ""));
  const note = "the quick brown fox jumps over the lazy dog, and back again!".slice(random(60));
  return {
    TOKEN: String(1e7 + random(9e7)),
    "SOLD-DATE": digits,
    "PAID-DATE": random(4) === 0 ? 0 : digits - 19_000_000,
    PRICE: " ".repeat(random(3)) + random(10 ** (1 + random(6))) / 100,
    SERIAL: random(1e9),
    NOTE: { "NOTE-LENGTH": note.length, "NOTE-TEXT": note },
    BONUS: random(1e6) / 100,
    "BONUS-NULL": random(4) === 0 ? "?" : " ",
    PARTS: Array.from({ length: 5 }, () => (random(3) === 0 ? 0 : random(1000))),
    KIND: "NT"[random(2)],
    "EXTRA-TEXT": String(1e8 + random(9e8)),
  };
}

async function chunksOf(bytes: Uint8Array, options: DecodeOptions, take: (chunk: Uint8Array) => void): Promise<void> {
  for await (const chunk of decode(LAYOUT, bytes, options)) take(chunk);
}

async function checkValues(sales: readonly ReturnType<typeof sale>[], bytes: Uint8Array): Promise<void> {
  const chunks: Uint8Array[] = [];
  await chunksOf(bytes, { as: AS, nullIf: NULL_IF, overlays: OVERLAYS }, (chunk) => chunks.push(chunk));
  const lines = Buffer.concat(chunks).toString().split("\n");
  for (const [index, given] of sales.entries()) {
    const row = JSON.parse(lines[index]);
    const date = String(given["SOLD-DATE"]).replace(/(....)(..)/, "$1-$2-");
    const isNumber = given.KIND === "N";
    assert.deepEqual(row, {
      ...given,
      TOKEN: given.TOKEN.replace(/./g, "F$&"),
      "SOLD-DATE": date,
      "PAID-DATE": given["PAID-DATE"] === 0 ? null : date,
      PRICE: Number(given.PRICE),
      SERIAL: String(given.SERIAL).padStart(11, "0"),
      NOTE: given.NOTE["NOTE-TEXT"],
      BONUS: given["BONUS-NULL"] === "?" ? null : given.BONUS,
      "BONUS-NULL": given["BONUS-NULL"].trim(),
      PARTS: given.PARTS.map((part) => part || null),
      "EXTRA-TEXT": isNumber ? null : given["EXTRA-TEXT"],
      "EXTRA-NUMBER": isNumber ? Number(given["EXTRA-TEXT"]) : null,
    });
  }
}

export async function* races({ isQuick }: Settings): AsyncGenerator<Race> {
  const sales = Array.from({ length: isQuick ? 500 : DISTINCT }, sale);
  const batch = allocate(LAYOUT, sales.length);
  for (const [index, values] of sales.entries()) batch.writeRecord(index, values);
  await checkValues(sales, batch.bytes);
  const bytes = Buffer.concat(Array(6).fill(batch.bytes));
  const timing = (options: DecodeOptions): Contender => timedAsync(() => chunksOf(bytes, options, () => {}));
  for (const format of ["csv", "arrow"] as const) {
    for (const [flags, options] of Object.entries(CHOICES)) {
      yield {
        work: `decode to ${format} with ${flags}`,
        size: `${bytes.length >> 20} MB`,
        bytes: bytes.length,
        ours: timing({ format, ...options }),
        rivals: [{ name: "the same without", target: 0.5, run: timing({ format }) }],
      };
    }
  }
}
