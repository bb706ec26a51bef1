// The command `inspect` as a whole process, on sources of 500 fields, against the two seconds that it may take.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { appendFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { allocate, type Dialect, dialect, parseLayout } from "figurative";
import { random } from "../accounts.js";
import { CLI } from "../paths.js";
import { type Race, type Settings, settle } from "../race.js";

const FIELDS = 500;
const ALLOWED_MS = 2000;
const [FILE_BYTES, QUICK_BYTES] = [400e6, 3e6];
const DISTINCT = 211;
const PICTURES = ["X(12)", "S9(7)V99 COMP-3", "9(6)", "X(3)", "S9(6) COMP", "S9(5)", "X(20)", "9(4) COMP-5"];

interface Case {
  readonly name: string;
  readonly source: string;
  /** Repeated to fill the file, between its header and its trailer. */
  readonly body: Buffer;
  readonly margin?: string;
  readonly flags: string;
}

function items(prefix: string, count: number, shift = 0): string {
  return Array.from(
    { length: count },
    (_, at) => `05 ${prefix}-${at} PIC ${PICTURES[((at * at + at * shift + shift) % 11) % PICTURES.length]}.\n`,
  ).join("");
}

function recordsOf(source: string, record: string, rules: Dialect, count = DISTINCT): Buffer[] {
  const batch = allocate(parseLayout(source, rules, { record }), count);
  batch.initialize();
  return Array.from({ length: count }, (_, index) => {
    for (const { name, type, length, digits = 0, scale = 0, value } of batch.layout.fields.slice(1)) {
      if (value) continue;
      const word = random(36 ** 5)
        .toString(36)
        .slice(0, 1 + random(length));
      batch.write(index, name, type === "alphanumeric" ? word : random(10 ** (1 + random(digits - scale))));
    }
    return Buffer.from(batch.record(index));
  });
}

function cases(): Case[] {
  const plain = `01 R.\n${items("F", FIELDS)}`;
  const kinds = [..."ABCDE"];
  const typed = kinds
    .map((kind, at) => `01 ${kind}.\n05 KIND PIC X VALUE '${kind}'.\n${items(kind, FIELDS / kinds.length - 1, at)}`)
    .join("");
  const ofKinds = kinds.map((kind) => recordsOf(typed, kind, dialect("microfocus"), 40));
  const described = Array.from({ length: DISTINCT }, (_, index) => {
    const record = ofKinds[random(kinds.length)][index % 40];
    return [Buffer.from([(record.length + 4) >> 8, record.length + 4, 0, 0]), record];
  });
  const program = Array.from(
    { length: FIELDS / 10 },
    (_, at) => `01 R${at}.\n${items(`R${at}`, 9, at)}05 R${at}-END PIC X(${at + 1}).\n`,
  ).join("");
  const types = kinds.map((kind) => `--type ${kind} WHEN KIND = '${kind}'`).join(" ");
  return [
    { name: "one fixed record", source: plain, body: Buffer.concat(recordsOf(plain, "R", dialect("ibm"))), flags: "" },
    {
      name: "five variable types of another dialect, with a header and a trailer",
      source: typed,
      body: Buffer.concat(described.flat()),
      margin: "EXTRACT 2024-01-31",
      flags: `--recfm v --header-bytes 18 --trailer-bytes 18 --dialect microfocus ${types}`,
    },
    {
      name: "one of fifty records",
      source: program,
      body: Buffer.concat(recordsOf(program, "R37", dialect("ibm"))),
      flags: "--record R37",
    },
  ];
}

export function* races({ folder, isQuick }: Settings): Generator<Race> {
  const [source, data] = ["inspect.cpy", "inspect.dat"].map((name) => join(folder, name));
  for (const { name, body, margin = "", flags, ...rest } of cases()) {
    const repeats = Math.ceil((isQuick ? QUICK_BYTES : FILE_BYTES) / body.length);
    writeFileSync(source, rest.source);
    writeFileSync(data, margin);
    const run = Buffer.alloc(Math.min(repeats, 64) * body.length, body);
    for (let done = 0; done < repeats; done += 64) appendFileSync(data, run);
    appendFileSync(data, margin);
    settle(data);
    const ours = (): string =>
      execFileSync(process.execPath, [CLI, "inspect", source, data, "--json"], { encoding: "utf8" });
    assert.equal(JSON.parse(ours()).flags.join(" "), flags);
    const rivals = [{ name: "two seconds", target: 1, run: { milliseconds: () => ALLOWED_MS } }];
    yield {
      work: `inspect, ${FIELDS} fields: ${name}`,
      size: `${Math.ceil((repeats * body.length) / 1e6)} MB`,
      ours,
      rivals,
      rounds: 3,
    };
  }
}
