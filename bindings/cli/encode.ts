// The command `encode`: CSV, JSON Lines, Arrow or Parquet to records.

import { createReadStream } from "node:fs";
import type { Command } from "commander";
import { type EncodeOptions, type EncodeSummary, encode as encodeRows } from "../convert.js";
import { withOutputs } from "../node/output.js";
import { checkOutputFlags, printSummary, refuse } from "./conversion.js";
import { typeTextsOf } from "./data.js";
import { addFormatFlags, addJobsFlag, choice, collect, finishCommand, formatOf, type SourceFlags } from "./flags.js";
import { chosenSource } from "./source.js";
import { refuseTerminal, report } from "./terminal.js";

interface EncodeFlags
  extends SourceFlags,
    Pick<
      EncodeOptions,
      | "format"
      | "nullAs"
      | "onInvalid"
      | "inputEncoding"
      | "delimiter"
      | "decimalMark"
      | "keepBlankRows"
      | "formulaGuard"
      | "lossless"
    > {
  readonly out: string;
  readonly type?: string[];
  readonly ignoreColumn?: string[];
  readonly rejects?: string;
  readonly json?: boolean;
  readonly jobs?: number;
}

const ENCODE_FORMATS = ["csv", "jsonl", "arrow", "parquet"];
const ON_INVALID = ["fail", "cut", "null", "reject"];

function checkFlags(source: string, input: string, flags: EncodeFlags): void {
  if (source === "-" && input === "-") refuse("only one of SOURCE and INPUT can be standard input");
  checkOutputFlags(flags);
  refuseTerminal(flags.out);
}

function settingsOf(flags: EncodeFlags): EncodeOptions {
  const { nullAs, onInvalid, inputEncoding, delimiter, decimalMark, keepBlankRows, formulaGuard, lossless } = flags;
  return {
    ...{ nullAs, onInvalid, inputEncoding, delimiter, decimalMark, keepBlankRows, formulaGuard, lossless },
    format: flags.format,
    types: flags.type,
    ignoreColumns: flags.ignoreColumn,
    backend: flags.backend,
  };
}

function describeSummary({ read, written, rejected, blank, types = {} }: EncodeSummary): string {
  const byType = Object.entries(types).map(([name, count]) => `${count} ${name}`);
  const ofTypes = byType.length > 0 ? ` (${byType.join(", ")})` : "";
  const blanks = blank > 0 ? `; ${blank} blank` : "";
  return `${read} ${read === 1 ? "row" : "rows"} read = ${written} written${ofTypes} + ${rejected} rejected${blanks}`;
}

async function encode(sourcePath: string, path: string, flags: EncodeFlags): Promise<void> {
  checkFlags(sourcePath, path, flags);
  const source = await chosenSource(sourcePath, flags);
  const layouts = typeTextsOf(source, flags.type)?.layouts;
  const summary = await withOutputs(
    async (open) => {
      const [out, rejects] = [open(flags.out), flags.rejects === undefined ? undefined : open(flags.rejects)];
      const onReject = rejects && ((row: object) => rejects.write(Buffer.from(`${JSON.stringify(row)}\n`)));
      const options = { ...formatOf(flags), ...settingsOf(flags), layouts, onReject };
      const records = encodeRows(source.layout, path === "-" ? process.stdin : createReadStream(path), options);
      for await (const chunk of records) await out.write(chunk);
      return records.summary;
    },
    { keep: [path] },
  );
  report("warning", summary.warnings);
  await printSummary(summary, describeSummary(summary), flags);
}

export function addEncode(program: Command): void {
  const command = program
    .command("encode")
    .description("convert CSV, JSON Lines, Arrow or Parquet to records")
    .requiredOption("--out <file>", "where to write the records")
    .addOption(choice("--format <name>", "of the input; default: by its extension, or its first bytes", ENCODE_FORMATS))
    .option("--type <name [WHEN condition]>", "the level 01 or REDEFINES of the rows (repeatable)", collect)
    .option("--null-as <[field=]constant>", "for nulls and missing columns, in place of VALUE (repeatable)", collect)
    .addOption(choice("--on-invalid <action>", "for a value that does not fit (default fail)", ON_INVALID))
    .option("--rejects <file>", "where rejected rows go, as JSON Lines")
    .option("--ignore-column <name>", "a column or key that is no field (repeatable)", collect)
    .option("--lossless", "apply the notes of decode --lossless; default: if the input starts with their column")
    .option("--json", "print the summary as JSON")
    .action(encode);
  addJobsFlag(command);
  command
    .optionsGroup("CSV and JSON Lines:")
    .option("--input-encoding <name>", "utf-8, utf-16le, utf-16be or a code page; default: detected")
    .option("--delimiter <character>", 'of CSV, or "tab"; default: detected')
    .addOption(choice("--decimal-mark <mark>", "of numbers in CSV; default: detected", ["point", "comma"]))
    .option("--keep-blank-rows", "make a record of a CSV row whose cells are all empty")
    .option("--no-formula-guard", "keep the apostrophe before CSV text that a spreadsheet would run");
  addFormatFlags(command.optionsGroup("Data file:"), "");
  finishCommand(command, false, "account.cpy accounts.csv --out accounts.dat");
  command.argument("<input>", "the rows");
}
