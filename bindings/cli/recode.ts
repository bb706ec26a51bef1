// The command `recode`: records for another dialect, code page or record format.

import type { Command } from "commander";
import type { DialectOptions } from "../dialect.js";
import { DIALECT_NAMES, type DialectName, type DialectSettings } from "../dialects/options.js";
import { withCodePages } from "../encoding/load-pages.js";
import { fail } from "../errors.js";
import type { Output } from "../framing/output.js";
import type { Layout } from "../layout/layout.js";
import { loadLayout } from "../layout/schema.js";
import type { RecodeCounts, RecodeWork } from "../operations/recode/frames.js";
import { targetDialect } from "../operations/recode/target-dialect.js";
import { checkOutputFlags, printSummary, refuse } from "./conversion.js";
import { DataJob } from "./data.js";
import { addFormatFlags, addTypeFlag, choice, collect, type DataFlags, finishCommand, formatOf } from "./flags.js";
import { dialectOptions } from "./source.js";
import { countOf, refuseTerminal } from "./terminal.js";

interface RecodeFlags extends DataFlags, Pick<RecodeWork, "firstHolds" | "onInvalid"> {
  readonly out: string;
  readonly toDialect?: DialectName;
  readonly toCodepage?: string;
  readonly toCodepageTable?: string;
  readonly toSignStyle?: DialectSettings["signStyle"];
  readonly toOption?: string[];
  readonly rejects?: string;
  readonly json?: boolean;
}

function checkFlags(flags: RecodeFlags): void {
  if (!Object.keys(flags).some((key) => /^to[A-Z]/.test(key))) {
    refuse("say what is to change: give --to-dialect, --to-codepage or --to-recfm");
  }
  checkOutputFlags(flags);
  refuseTerminal(flags.out);
}

/** The records under an FD share their bytes, unless `--record` says which one the file holds. */
function layoutsOf({ options, source }: DataJob, { record }: RecodeFlags): readonly Layout[] {
  const peers = source.file && record === undefined ? source.peers() : [];
  return options.types?.layouts ?? [source.layout, ...peers.filter(({ name }) => name !== source.layout.name)];
}

/** A saved layout has its sizes and offsets in it, which only its code page and its signs leave as they are. */
function savedTargets(layouts: readonly Layout[], name: DialectName | undefined, options: DialectOptions): Layout[] {
  const { codePage, codePageTable, signStyle, ...others } = options;
  if (
    (name ?? layouts[0].dialect.name) !== layouts[0].dialect.name ||
    Object.values(others).some((value) => value !== undefined)
  ) {
    fail("INVALID_ARGUMENT", "a saved layout is that of one dialect; for --to-dialect or --to-option give its source");
  }
  return layouts.map((layout) => {
    const fields = layout.fields.map(({ value, conditions, ...field }) => field);
    return loadLayout({ ...layout, fields, dialect: targetDialect(layout.dialect, name, options) });
  });
}

async function workOf(job: DataJob, flags: RecodeFlags): Promise<RecodeWork> {
  const { toDialect, toCodepage, toCodepageTable, toSignStyle, toOption, type, firstHolds, onInvalid } = flags;
  const options = dialectOptions({
    codepage: toCodepage,
    codepageTable: toCodepageTable,
    signStyle: toSignStyle,
    option: toOption,
  });
  const layouts = layoutsOf(job, flags);
  const toFormat = formatOf(flags, "to");
  const work = { layouts, targets: layouts, types: type, firstHolds, onInvalid, format: job.options, toFormat };
  if (!toDialect && Object.values(options).every((value) => value === undefined)) return work;
  if (job.source.isSaved)
    return { ...work, targets: await withCodePages(() => savedTargets(layouts, toDialect, options)) };
  const target = await job.source.under((dialect) => targetDialect(dialect, toDialect, options));
  const targets = [target.layout, ...layouts.slice(1).flatMap(({ name }) => target.record(name) ?? [])];
  const recordLength = flags.recordLength === undefined ? target.file?.recordLength : undefined;
  return { ...work, targets, toFormat: { recordLength, ...toFormat } };
}

async function writeRecords(job: DataJob, work: RecodeWork, { out, rejects }: RecodeFlags): Promise<RecodeCounts> {
  const { FrameRecoder, noCounts, writeRecoded } = await import("../operations/recode/frames.js");
  const recoder = new FrameRecoder(work);
  return job.withOutputs(async (open) => {
    const records = open(out);
    const rejected = rejects === undefined ? records : open(rejects);
    const outputFor = (name: string): Output => (name === "rejects" ? rejected : records);
    if (job.threads === 1 || !recoder.isDivisible) return job.run((frames) => writeRecoded(recoder, frames, outputFor));
    const total = noCounts();
    const onResult = (counts: RecodeCounts): void => {
      for (const key of ["read", "written", "rejected", "invalid"] as const) total[key] += counts[key];
    };
    await job.runInPieces({ worker: "recode", setup: work, outputFor, onResult });
    return total;
  });
}

async function recode(source: string, data: string, flags: RecodeFlags): Promise<void> {
  checkFlags(flags);
  const job = await DataJob.open(source, data, flags, true);
  const counts = await writeRecords(job, await workOf(job, flags), flags);
  const inWords = `${countOf(counts.read, "record")} read = ${counts.written} written + ${counts.rejected} rejected`;
  await printSummary(counts, inWords, flags);
}

export function addRecode(program: Command): void {
  const command = program
    .command("recode")
    .description("rewrite records for another dialect, code page or record format")
    .requiredOption("--out <file>", "where the records go");
  addTypeFlag(command)
    .option("--first-holds", "where no type chooses among items that share their bytes, convert the first")
    .addOption(
      choice("--on-invalid <action>", "for a field that cannot be converted exactly (default fail)", [
        "fail",
        "null",
        "keep",
        "reject",
      ]),
    )
    .option("--rejects <file>", "where rejected records go, as JSON Lines")
    .option("--json", "print the summary as JSON")
    .optionsGroup("Target (by default as the source):")
    .addOption(choice("--to-dialect <name>", "with its own code page, unless one is given", DIALECT_NAMES))
    .option("--to-codepage <name>", "037, 1047, latin1, utf-8 ...")
    .option("--to-codepage-table <file>", "your own code page")
    .addOption(choice("--to-sign-style <style>", "of signed zoned digits", ["ebcdic", "ascii", "high-bit"]))
    .option("--to-option <name=value>", "any other dialect option, such as ibmComp=true (repeatable)", collect);
  addFormatFlags(command, "to-").action(recode);
  finishCommand(command, true, "account.cpy accounts.dat --to-dialect gnucobol --out accounts.ascii");
}
