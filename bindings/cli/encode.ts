// The command `encode`: CSV, JSON Lines, Arrow or Parquet to records.

import type { Command } from "commander";
import { encodeFile } from "../node/index.js";
import { byType, checkJsonFlag, printSummary } from "./conversion.js";
import { addAsFlag, addFormatFlags, addJobsFlag, choice, collect, finishCommand, ROW_FORMATS } from "./flags.js";
import { countOf, type Flags, type Terminal } from "./terminal.js";

const ON_INVALID = ["fail", "cut", "null", "reject"];

async function encode(terminal: Terminal, source: string, input: string, flags: Flags): Promise<void> {
  checkJsonFlag(flags);
  const [from, rows] = terminal.inputs(source, input);
  const summary = await encodeFile(from, rows, terminal.options(flags));
  const { read, written, types, rejected, blank } = summary;
  const parts = `${written} written${byType(types)} + ${rejected} rejected${blank > 0 ? `; ${blank} blank` : ""}`;
  await printSummary(terminal, flags, summary, `${countOf(read, "row")} read = ${parts}`);
}

export function addEncode(program: Command, terminal: Terminal): void {
  const command = program
    .command("encode")
    .description("convert CSV, JSON Lines, Arrow or Parquet to records")
    .requiredOption("--out <file>", "where to write the records")
    .addOption(choice("--format <name>", "of the input; default: by its extension, or its first bytes", ROW_FORMATS))
    .option("--type <name [WHEN condition]>", "the level 01 or REDEFINES of the rows (repeatable)", collect)
    .option("--overlay <name [WHEN condition]>", "as given to decode (repeatable)", collect)
    .option("--null-as <[field=]constant>", "for nulls and missing columns, in place of VALUE (repeatable)", collect)
    .addOption(choice("--on-invalid <action>", "for a value that does not fit (default fail)", ON_INVALID))
    .option("--rejects <file>", "where rejected rows go, as JSON Lines")
    .option("--ignore-column <name>", "a column or key that is no field (repeatable)", collect)
    .option("--lossless", "apply the notes of decode --lossless; default: if the input starts with their column")
    .option("--json", "print the summary as JSON")
    .action((source: string, data: string, flags: Flags) => encode(terminal, source, data, flags));
  addJobsFlag(addAsFlag(command));
  command
    .optionsGroup("CSV and JSON Lines:")
    .option("--input-encoding <name>", "utf-8, utf-16le, utf-16be or a code page; default: detected")
    .option("--delimiter <character>", 'of CSV, or "tab"; default: detected')
    .addOption(choice("--decimal-mark <mark>", "of numbers in CSV; default: detected", ["point", "comma"]))
    .option("--keep-blank-rows", "make a record of a CSV row whose cells are all empty")
    .option("--no-formula-guard", "keep the apostrophe before CSV text that a spreadsheet would run");
  addFormatFlags(command.optionsGroup("Data file:"), "").option("--pad-text", "as given to decode");
  finishCommand(command, false, "account.cpy accounts.csv --out accounts.dat");
  command.argument("<input>", "the rows: a file, or a folder of parts");
}
