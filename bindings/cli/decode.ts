// The command `decode`: records to CSV, JSON Lines, Arrow, Parquet or a table on the terminal.

import { extname } from "node:path";
import { type Command, InvalidArgumentError, Option } from "commander";
import { fail, printable } from "../errors.js";
import type { Output } from "../framing/output.js";
import { parseRange } from "../framing/range.js";
import type { Layout } from "../layout/layout.js";
import { isTerminal } from "../node/output.js";
import {
  DECODE_FORMATS,
  type DecodeSettings,
  type DecodeSummary,
  type RowOptions,
} from "../operations/decode/options.js";
import { checkOutputFlags, printSummary, refuse } from "./conversion.js";
import { DataJob } from "./data.js";
import { addTypeFlag, choice, collect, type DataFlags, finishCommand } from "./flags.js";
import { countOf, report } from "./terminal.js";

type Format = (typeof DECODE_FORMATS)[number] | "table";

interface DecodeFlags
  extends DataFlags,
    Pick<RowOptions, "where" | "nullWhen" | "trim" | "onInvalid" | "formulaGuard" | "header" | "lossless"> {
  readonly format?: Format;
  readonly out?: string;
  readonly field?: string[];
  readonly rejects?: string;
  readonly json?: boolean;
}

const FORMATS_BY_EXTENSION: Readonly<Record<string, Format>> = {
  ".csv": "csv",
  ".jsonl": "jsonl",
  ".ndjson": "jsonl",
  ".arrow": "arrow",
  ".arrows": "arrow",
  ".feather": "arrow",
  ".parquet": "parquet",
};
const ARROW_FILE_EXTENSIONS = [".arrow", ".feather"];
const SENTINELS = { spaces: "spaces", "low-values": "lowValues", "high-values": "highValues" } as const;
const TYPE_MARK = "{type}";
const TABLE_RECORDS = 20;
const MOST_TABLE_RECORDS = 10_000;

function sentinelList(text: string): RowOptions["nullWhen"] {
  if (text === "none") return [];
  return text.split(",").map((word) => {
    const name = word.trim().toLowerCase();
    if (Object.hasOwn(SENTINELS, name)) return SENTINELS[name as keyof typeof SENTINELS];
    throw new InvalidArgumentError("It must be none, or some of spaces, low-values and high-values, joined by commas.");
  });
}

function formatOf({ format, out = "-" }: DecodeFlags): Format {
  const extension = extname(out).toLowerCase();
  if (format !== undefined) return format;
  if (extension === "") return isTerminal(out) ? "table" : "jsonl";
  const known = Object.keys(FORMATS_BY_EXTENSION).join(", ");
  return FORMATS_BY_EXTENSION[extension] ?? fail("INVALID_ARGUMENT", `${out} ends in none of ${known}; give --format`);
}

function checkFlags(flags: DecodeFlags, format: Format): void {
  const { out = "-" } = flags;
  checkOutputFlags(flags);
  if ((format === "arrow" || format === "parquet") && isTerminal(out)) {
    refuse(`${format} is not written to a terminal; give --out FILE, or redirect the output`);
  }
}

function settingsOf(flags: DecodeFlags, format: Exclude<Format, "table">): DecodeSettings {
  const { out = "-", field, type, where, nullWhen, trim, onInvalid, formulaGuard, lossless, backend, range } = flags;
  return {
    ...{ format, fields: field, types: type, where, nullWhen, trim, onInvalid, formulaGuard, lossless, backend },
    // The outputs of ranges can then be joined.
    header: flags.header ?? (range === undefined || parseRange(range).start === 0),
    arrowFile: ARROW_FILE_EXTENSIONS.includes(extname(out).toLowerCase()),
    isMerged: type !== undefined && format === "jsonl" && !out.includes(TYPE_MARK),
    asFlags: true,
  };
}

/** A type's name goes where `{type}` is, or else before the extension. */
function pathsOf(out: string, typeNames: readonly (string | undefined)[]): string[] {
  if (out === "-" && typeNames.length > 1) {
    fail("INVALID_ARGUMENT", "each type needs a file of its own in this format; give --out FILE, or --format jsonl");
  }
  return typeNames.map((name) => {
    if (name === undefined) return out;
    const safeName = name.replace(/[\\/:*?"<>|]/g, "_");
    if (out.includes(TYPE_MARK)) return out.replaceAll(TYPE_MARK, () => safeName);
    const extension = extname(out);
    return typeNames.length > 1 ? `${out.slice(0, out.length - extension.length)}.${safeName}${extension}` : out;
  });
}

function layoutsOf({ options, schema }: DataJob): readonly Layout[] {
  return options.types?.layouts ?? [schema.layout];
}

async function showTable(job: DataJob, flags: DecodeFlags): Promise<void> {
  const { out = "-", field, type, where, trim, limit, lossless, rejects, json } = flags;
  if (lossless || json || rejects !== undefined) {
    fail("INVALID_ARGUMENT", "--lossless, --rejects and --json do not go with a table; give --out FILE or --format");
  }
  const { previewRecords } = await import("../operations/decode/preview.js");
  const { previewText } = await import("../operations/decode/preview-text.js");
  const most = Math.min(limit ?? TABLE_RECORDS, MOST_TABLE_RECORDS);
  const options = { fields: field, types: type, where, trim };
  const { tables, hasMore } = await job.run((frames) => previewRecords(layoutsOf(job), frames, options, most));
  const text = previewText(tables, (out === "-" && process.stdout.columns) || Number.POSITIVE_INFINITY);
  await job.withOutputs((open) => open(out).write(Buffer.from(`${text}\n`)));
  if (hasMore) process.stderr.write(`these are the first ${most} records; see --limit, --skip and --format\n`);
}

function describeSummary({ read, written, filtered, rejected, types = {} }: DecodeSummary): string {
  const byType = Object.entries(types).map(([name, count]) => `${count} ${name}`);
  const ofTypes = byType.length > 0 ? ` (${byType.join(", ")})` : "";
  return `${countOf(read, "record")} read = ${written} written${ofTypes} + ${filtered} filtered + ${rejected} rejected`;
}

/** Text from the data must not drive a terminal. Line ends are kept. */
function printableOutput(output: Output): Output {
  const decoder = new TextDecoder();
  const printableLines = (text: string): string => text.split("\n").map(printable).join("\n");
  return { write: (bytes) => output.write(Buffer.from(printableLines(decoder.decode(bytes, { stream: true })))) };
}

async function writeRecords(
  job: DataJob,
  settings: DecodeSettings,
  { out = "-", rejects }: DecodeFlags,
): Promise<DecodeSummary> {
  const { Decoder } = await import("../operations/decode/decoder.js");
  const { REJECTS, writeBodies, writeFiles } = await import("../operations/decode/write.js");
  const decoder = await Decoder.create(layoutsOf(job), settings);
  const envelopes = decoder.envelopes();
  const paths = pathsOf(out, decoder.outputNames);
  return job.withOutputs((openPath) => {
    const outputOf = (path: string): Output => (isTerminal(path) ? printableOutput(openPath(path)) : openPath(path));
    const outputs = new Map(paths.map((path, index) => [String(index), outputOf(path)]));
    if (rejects !== undefined) outputs.set(REJECTS, openPath(rejects));
    const open = (name: string): Output => outputs.get(name) as Output;
    return writeFiles(envelopes, open, async (onResult) => {
      if (job.threads === 1) return onResult(await job.run((frames) => writeBodies(decoder, frames, open)));
      const records = decoder.flushRecords;
      await job.runInPieces({ worker: "decode", setup: settings, outputFor: open, onResult, records });
    });
  });
}

async function decode(source: string, data: string, flags: DecodeFlags): Promise<void> {
  const format = formatOf(flags);
  checkFlags(flags, format);
  const job = await DataJob.open(source, data, flags, true);
  if (format === "table") return showTable(job, flags);
  const summary = await writeRecords(job, { ...settingsOf(flags, format), recordFormat: job.options }, flags);
  report("warning", summary.warnings);
  await printSummary(summary, describeSummary(summary), flags);
}

export function addDecode(program: Command): void {
  const command = program
    .command("decode")
    .description("convert records to CSV, JSON Lines, Arrow or Parquet, or show them")
    .option("--out <file>", "default: standard output; with types, {type} stands for a type's name")
    .addOption(
      choice("--format <name>", "default: by the extension; else a table on a terminal, and jsonl elsewhere", [
        "table",
        ...DECODE_FORMATS,
      ]),
    )
    .option("--field <name>", "only this item, group or element (repeatable)", collect)
    .option("--where <condition>", "only the records that meet it");
  addTypeFlag(command);
  command
    .addOption(
      choice("--on-invalid <action>", "for bytes that are no value (default fail)", ["fail", "null", "reject"]),
    )
    .option("--rejects <file>", "where rejected records go, as JSON Lines")
    .addOption(
      new Option("--null-when <list>", "what makes text null (default low-values,high-values), or none").argParser(
        sentinelList,
      ),
    )
    .option("--no-trim", "keep text's trailing spaces and LOW-VALUES")
    .option("--no-formula-guard", "leave CSV text that a spreadsheet would run as it is")
    .option("--header", "write CSV's header line, also in a range that is not the first")
    .option("--no-header", "leave it out")
    .option("--lossless", "add a column from which encode restores every byte")
    .option("--json", "print the summary as JSON")
    .action(decode);
  finishCommand(command, true, "account.cpy accounts.dat --out accounts.parquet");
}
