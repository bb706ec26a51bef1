// The command `scan`.

import type { Command } from "commander";
import { scanFile } from "../node/index.js";
import { addAsFlag, addTypeFlags, collect, finishCommand } from "./flags.js";
import { countOf, type Flags, formatTable, jsonOf, printable, type Terminal } from "./terminal.js";

type Scanned = Omit<Awaited<ReturnType<typeof scanFile>>, "warnings">;
type FieldTotal = NonNullable<Scanned["fields"]>[number];

const COUNTS = ["spaces", "lowValues", "highValues", "zero", "invalid", "absent"] as const;
const BAR_WIDTH = 10;

/** The share of the commonest flag. Flags overlap, so their sum would mislead. */
function barOf({ spaces, lowValues, highValues, zero, invalid, absent }: FieldTotal, records: number): string {
  const share = Math.max(spaces, lowValues, highValues, zero, invalid) / Math.max(1, records - absent);
  // Only all the records fill the bar.
  const filled = Math.min(share < 1 ? BAR_WIDTH - 1 : BAR_WIDTH, Math.ceil(share * BAR_WIDTH));
  const percent = `${Math.round(100 * share)}%`;
  return `${"█".repeat(filled)}${"·".repeat(BAR_WIDTH - filled)} ${percent.padStart(4)}`;
}

function tableOf({ fields = [], records }: Pick<Scanned, "fields" | "records">): string {
  const rows = fields.map((total) => [
    total.name,
    ...COUNTS.map((count) => String(total[count] || "-")),
    barOf(total, records),
    total.firstInvalid ? `record ${total.firstInvalid.record}: ${total.firstInvalid.bytes}` : "",
  ]);
  const headings = ["Field", "Spaces", "Low", "High", "Zero", "Invalid", "Absent", "Share", "First invalid"];
  return formatTable([headings, ...rows], [1, 2, 3, 4, 5, 6]);
}

function describe(scanned: Scanned): string {
  const { records, recordsRead, types = [], untyped } = scanned;
  const heading = `${records === recordsRead ? "" : `${records} of `}${countOf(recordsRead, "record")}`;
  if (!untyped) return `${heading}\n${tableOf(scanned)}`;
  const parts = types.map((type) => `${printable(type.name)}: ${countOf(type.records, "record")}\n${tableOf(type)}`);
  if (untyped.records > 0) parts.push(`No type: ${countOf(untyped.records, "record")}, first record ${untyped.first}`);
  return [heading, ...parts].join("\n\n");
}

async function scan(terminal: Terminal, source: string, data: string, flags: Flags): Promise<void> {
  const [from, records] = terminal.inputs(source, data);
  const { warnings, ...scanned } = await scanFile(from, records, terminal.options(flags));
  await terminal.print(flags.json ? jsonOf(scanned) : describe(scanned));
}

export function addScan(program: Command, terminal: Terminal): void {
  const command = program
    .command("scan")
    .description("count the blank, LOW-VALUES, HIGH-VALUES, zero and invalid values of each field")
    .option("--json", "as JSON")
    .option("--where <condition>", "only the records that meet it")
    .option("--field <name>", "only this item or group (repeatable)", collect)
    .action((source: string, data: string, flags: Flags) => scan(terminal, source, data, flags));
  finishCommand(addAsFlag(addTypeFlags(command)), true, `account.cpy accounts.dat --where "ACCT-STATUS = 'A'"`);
}
