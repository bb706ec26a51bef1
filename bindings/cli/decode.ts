// The command `decode`: records to CSV, JSON Lines, Arrow, Parquet or a table on the terminal.

import { type Command, InvalidArgumentError, Option } from "commander";
import { type DecodeFileOptions, decodeFile } from "../node/index.js";
import { byType, checkJsonFlag, printSummary } from "./conversion.js";
import { addAsFlag, addTypeFlags, choice, collect, finishCommand, ROW_FORMATS } from "./flags.js";
import { countOf, type Flags, refuse, type Terminal } from "./terminal.js";

const SENTINELS = { spaces: "spaces", "low-values": "lowValues", "high-values": "highValues" } as const;

function sentinelList(text: string): DecodeFileOptions["nullWhen"] {
  if (text === "none") return [];
  return text.split(",").map((word) => {
    const name = word.trim().toLowerCase();
    if (Object.hasOwn(SENTINELS, name)) return SENTINELS[name as keyof typeof SENTINELS];
    throw new InvalidArgumentError("It must be none, or some of spaces, low-values and high-values, joined by commas.");
  });
}

async function decode(terminal: Terminal, source: string, data: string, flags: Flags): Promise<void> {
  checkJsonFlag(flags);
  if (flags.json && flags.format === "table") refuse("--json does not go with a table; give another --format");
  const [from, records] = terminal.inputs(source, data);
  const summary = await decodeFile(from, records, terminal.options({ out: "-", ...flags }));
  const { read, written, types, filtered, rejected, hasMore } = summary;
  if (hasMore) terminal.note(`these are the first ${written} records; see --limit, --skip and --format`);
  if (hasMore !== undefined) return;
  const parts = `${written} written${byType(types)} + ${filtered} filtered + ${rejected} rejected`;
  await printSummary(terminal, flags, summary, `${countOf(read, "record")} read = ${parts}`);
}

export function addDecode(program: Command, terminal: Terminal): void {
  const command = program
    .command("decode")
    .description("convert records to CSV, JSON Lines, Arrow or Parquet, or show them")
    .option("--out <file>", "default: standard output; with types, {type} stands for a type's name")
    .addOption(
      choice("--format <name>", "default: by the extension; else a table on a terminal, and jsonl elsewhere", [
        "table",
        ...ROW_FORMATS,
      ]),
    )
    .option("--field <name>", "only this item, group or element (repeatable)", collect)
    .option("--where <condition>", "only the records that meet it");
  addAsFlag(addTypeFlags(command))
    .option(
      "--null-if <field=constant>",
      'null where it equals that; also "FIELD WHEN CONDITION" (repeatable)',
      collect,
    )
    .option("--record-column", "add the column _record, each record's number in the whole file")
    .addOption(choice("--names <style>", "of the columns; sql is lower case, with _ for -", ["declared", "sql"]))
    .option("--flat", "a column for each field and table element, with no nested groups or lists")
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
    .action((source: string, data: string, flags: Flags) => decode(terminal, source, data, flags));
  finishCommand(command, true, "account.cpy accounts.dat --out accounts.parquet");
}
