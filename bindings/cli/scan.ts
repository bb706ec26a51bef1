// The command `scan`.

import type { Command } from "commander";
import { printable } from "../errors.js";
import { COUNTS, type FieldTotal, type ScanSummary, type TypeTotal } from "../operations/scan.js";
import { DataJob } from "./data.js";
import { addTypeFlag, collect, type DataFlags, finishCommand } from "./flags.js";
import { runOnData } from "./pass.js";
import { countOf, formatTable, print, printJson } from "./terminal.js";

const BAR_WIDTH = 10;

interface ScanFlags extends DataFlags {
  readonly json?: boolean;
  readonly where?: string;
  readonly field?: string[];
}

/** The share of the commonest flag. Flags overlap, so their sum would mislead. */
function barOf({ spaces, lowValues, highValues, zero, invalid, absent }: FieldTotal, records: number): string {
  const share = Math.max(spaces, lowValues, highValues, zero, invalid) / Math.max(1, records - absent);
  // Only all the records fill the bar.
  const filled = Math.min(share < 1 ? BAR_WIDTH - 1 : BAR_WIDTH, Math.ceil(share * BAR_WIDTH));
  const percent = `${Math.round(100 * share)}%`;
  return `${"█".repeat(filled)}${"·".repeat(BAR_WIDTH - filled)} ${percent.padStart(4)}`;
}

function tableOf({ fields, records }: TypeTotal): string {
  const rows = fields.map((total) => [
    total.name,
    ...COUNTS.map((count) => String(total[count] || "-")),
    barOf(total, records),
    total.firstInvalid ? `record ${total.firstInvalid.record}: ${total.firstInvalid.bytes}` : "",
  ]);
  const headings = ["Field", "Spaces", "Low", "High", "Zero", "Invalid", "Absent", "Share", "First invalid"];
  return formatTable([headings, ...rows], [1, 2, 3, 4, 5, 6]);
}

function judgedIn({ types }: ScanSummary): number {
  return types.reduce((sum, { records }) => sum + records, 0);
}

function describe(summary: ScanSummary): string {
  const { recordsRead, types, untyped } = summary;
  const judged = judgedIn(summary);
  const heading = `${judged === recordsRead ? "" : `${judged} of `}${countOf(recordsRead, "record")}`;
  if (!untyped) return `${heading}\n${tableOf(types[0])}`;
  const parts = types.map((type) => `${printable(type.name)}: ${countOf(type.records, "record")}\n${tableOf(type)}`);
  if (untyped.records > 0) parts.push(`No type: ${countOf(untyped.records, "record")}, first record ${untyped.first}`);
  return [heading, ...parts].join("\n\n");
}

function asJson(summary: ScanSummary): object {
  const { recordsRead, types, untyped } = summary;
  const records = judgedIn(summary);
  return untyped ? { records, recordsRead, types, untyped } : { records, recordsRead, fields: types[0].fields };
}

async function scan(source: string, data: string, flags: ScanFlags): Promise<void> {
  const job = await DataJob.open(source, data, flags, true);
  const summary = await runOnData(job, { name: "scan", options: { fields: flags.field, where: flags.where } });
  await (flags.json ? printJson(asJson(summary)) : print(describe(summary)));
}

export function addScan(program: Command): void {
  const command = program
    .command("scan")
    .description("count the blank, LOW-VALUES, HIGH-VALUES, zero and invalid values of each field")
    .option("--json", "as JSON")
    .option("--where <condition>", "only the records that meet it")
    .option("--field <name>", "only this item or group (repeatable)", collect)
    .action(scan);
  finishCommand(addTypeFlag(command), true, `account.cpy accounts.dat --where "ACCT-STATUS = 'A'"`);
}
