// Each command on each shape of record against the same command on the plain shape, as whole processes on one thread.

import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import {
  CONVERSION_SHAPES,
  type ConversionShape,
  type ShapeFiles,
  writeConversionShape,
} from "../conversion-shapes.js";
import { CLI } from "../paths.js";
import type { Contender, Race, Settings } from "../race.js";

type Written = ConversionShape & ShapeFiles;

function figurative(words: readonly string[]): Buffer {
  const { status, stdout, stderr } = spawnSync(process.execPath, [CLI, ...words, "--jobs", "1"], {
    maxBuffer: 2 ** 30,
  });
  assert.equal(status, 0, `${words.join(" ")}: ${stderr}`);
  return stdout;
}

/** The output is thrown away, so that the disk's speed is in neither time. */
function timed(words: readonly string[]): Contender {
  return () => {
    const { status } = spawnSync(process.execPath, [CLI, ...words, "--jobs", "1"], { stdio: "ignore" });
    assert.equal(status, 0, words.join(" "));
  };
}

/** Several types keep their order only in JSON Lines. */
function textFormatOf({ flags }: ConversionShape): string {
  return flags.includes("--type") ? "jsonl" : "csv";
}

function textFile({ data }: Written, format: string): string {
  return `${data}.${format}`;
}

function command(name: string, { source, data, flags }: Written, ...more: readonly string[]): string[] {
  return [name, source, data, ...flags, ...more];
}

/** The words of each command that is timed. `format` is that of the text. */
const COMMANDS: Readonly<Record<string, (shape: Written, format: string) => string[]>> = {
  scan: (shape) => command("scan", shape),
  "decode to text": (shape, format) => command("decode", shape, "--format", format),
  "decode to Arrow": (shape) => command("decode", shape, "--format", "arrow"),
  encode: (shape, format) => command("encode", { ...shape, data: textFile(shape, format) }, "--out", "-"),
  recode: (shape) => command("recode", shape, ...shape.toFlags, "--out", "-"),
};

function targetOf({ slowPart }: ConversionShape, work: string): number {
  const isSlow = slowPart === "double-byte" || (slowPart === "floats" && ["decode to text", "encode"].includes(work));
  return isSlow ? 0.33 : 0.5;
}

function rowsIn(shape: Written, ...more: readonly string[]): ShapeFiles["rows"] {
  const lines = figurative(
    command("decode", shape, "--format", "jsonl", "--limit", String(shape.rows.length), ...more),
  );
  return String(lines)
    .trimEnd()
    .split("\n")
    .map((line) => JSON.parse(line));
}

/** A float is the nearest in its own format, and a short hexadecimal one has as few as 21 bits. */
function assertAlike(row: ShapeFiles["rows"][number], { rows, slowPart }: Written, index: number): void {
  for (const [key, made] of Object.entries(rows[index])) {
    if (slowPart !== "floats" || typeof made !== "number") assert.deepEqual(row[key], made);
    else assert.ok(Math.abs(Number(row[key]) - made) <= Math.abs(made) * 2 ** -19, key);
  }
}

/** The rows that were made come back, also from the recoded file, and need no notes; their text gives the same file. */
function check(shape: Written, folder: string): void {
  const clean = shape.rows.map((row) => ({ ...row, _lossless: null }));
  assert.deepEqual(rowsIn(shape, "--lossless"), clean);
  const format = textFormatOf(shape);
  figurative(command("decode", shape, "--out", textFile(shape, format)));
  assert.ok(figurative(COMMANDS.encode(shape, format)).equals(readFileSync(shape.data)));
  const data = join(folder, "recoded.dat");
  figurative(command("recode", shape, ...shape.toFlags, "--out", data));
  // The last of two flags holds.
  const flags = [...shape.flags, ...shape.toFlags.map((word) => word.replace("--to-", "--"))];
  for (const [index, row] of rowsIn({ ...shape, data, flags }).entries()) assertAlike(row, shape, index);
  rmSync(data);
}

/** The shape's types have one length, so the same file can be read both ways. */
function* typedRaces(
  shape: Written,
  sizes: Pick<Race, "size" | "bytes" | "rounds">,
  isQuick: boolean,
): Generator<Race> {
  assert.deepEqual(rowsIn(shape, "--recfm", "typed"), shape.rows);
  for (const work of isQuick ? ["scan"] : ["scan", "decode to text", "encode", "recode"]) {
    const words = COMMANDS[work](shape, "jsonl");
    const rivals = [{ name: "ours on fixed records", run: timed(words), target: 0.5 }];
    yield { work: `${work}, recfm typed`, ...sizes, ours: timed([...words, "--recfm", "typed"]), rivals };
  }
}

export function* races({ folder, isQuick }: Settings): Generator<Race> {
  const write = (shape: ConversionShape): Written => {
    const written = { ...shape, ...writeConversionShape(shape, folder, isQuick ? 1e5 : 150e6, figurative) };
    check(written, folder);
    return written;
  };
  const plain = write(CONVERSION_SHAPES[0]);
  figurative(command("decode", plain, "--out", textFile(plain, "jsonl")));
  for (const each of CONVERSION_SHAPES) {
    const shape = each.name === plain.name ? plain : write(each);
    const format = textFormatOf(shape);
    const { bytes } = shape;
    const sizes = { size: `${Math.round(bytes / 1e5) / 10} MB`, bytes, rounds: 3 };
    for (const [work, words] of Object.entries(shape === plain || isQuick ? {} : COMMANDS)) {
      if (work === "decode to Arrow" && format === "jsonl") continue;
      const rival = { run: timed(words(plain, format)), target: targetOf(shape, work), scale: bytes / plain.bytes };
      const rivals = [{ name: "ours on the plain shape", ...rival }];
      yield { work: `${work}, ${shape.name} shape`, ...sizes, ours: timed(words(shape, format)), rivals };
    }
    const decode = COMMANDS["decode to text"](shape, format);
    const rivals = [{ name: "ours without it", run: timed(decode), target: 0.6 }];
    if (!isQuick || shape === plain)
      yield {
        work: `decode --lossless, ${shape.name} shape`,
        ...sizes,
        ours: timed([...decode, "--lossless"]),
        rivals,
      };
    if (shape.flags.includes("--type")) yield* typedRaces(shape, sizes, isQuick);
    if (shape !== plain) for (const file of [shape.data, textFile(shape, format)]) rmSync(file);
  }
}
