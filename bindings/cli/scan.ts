import type { Command } from "commander";
import type { Batch } from "../batch/batch.js";
import type { FieldClassification } from "../batch/classify.js";
import { toHex } from "../encoding/charset.js";
import { slide, slidingOf } from "../layout/sliding.js";
import { DataJob } from "./data.js";
import { collect, type DataFlags, finishCommand } from "./flags.js";
import { formatTable, print, printJson } from "./terminal.js";

const COUNTS = ["spaces", "lowValues", "highValues", "zero", "invalid", "absent"] as const;
const BAR_WIDTH = 10;

type Total = Pick<FieldClassification, "name" | "type" | "offset" | "length"> &
  Record<(typeof COUNTS)[number], number> & {
    /** `record` counts from 1, from the start of the file. */
    firstInvalid: { record: number; bytes: string } | null;
  };

interface ScanFlags extends DataFlags {
  readonly json?: boolean;
  readonly where?: string;
  readonly field?: string[];
}

function fieldBytes(job: DataJob, batch: Batch, { firstInvalid, offset, length }: FieldClassification): Uint8Array {
  let record = batch.record(firstInvalid);
  const sliding = slidingOf(job.schema);
  if (sliding) {
    const spread = new Uint8Array(batch.layout.length);
    slide(sliding, record, spread, true);
    record = spread;
  }
  return record.subarray(offset, offset + length);
}

/** The share of the commonest flag. Flags overlap, so their sum would mislead. */
function barOf(total: Total, records: number): string {
  const share =
    Math.max(total.spaces, total.lowValues, total.highValues, total.zero, total.invalid) /
    Math.max(1, records - total.absent);
  const filled = share > 0 && share < 1 ? Math.min(BAR_WIDTH - 1, Math.ceil(share * BAR_WIDTH)) : share * BAR_WIDTH;
  return `${"█".repeat(filled)}${"·".repeat(BAR_WIDTH - filled)} ${`${Math.round(100 * share)}%`.padStart(4)}`;
}

function describe(totals: readonly Total[], records: number, read: number): string {
  const rows = totals.map((total) => [
    total.name,
    ...COUNTS.map((count) => String(total[count] || "-")),
    barOf(total, records),
    total.firstInvalid ? `record ${total.firstInvalid.record}: ${total.firstInvalid.bytes}` : "",
  ]);
  const headings = ["Field", "Spaces", "Low", "High", "Zero", "Invalid", "Absent", "Share", "First invalid"];
  return `${records === read ? records : `${records} of ${read}`} ${read === 1 ? "record" : "records"}\n${formatTable([headings, ...rows], [1, 2, 3, 4, 5, 6])}`;
}

async function scan(source: string, data: string, flags: ScanFlags): Promise<void> {
  const job = await DataJob.open(source, data, flags, true);
  const options = { fields: flags.field, where: flags.where };
  const totals = job.empty.classify(options).fields.map((field): Total => ({ ...field, firstInvalid: null }));
  let records = 0;
  let recordsRead = 0;
  await job.read(({ batch }) => {
    const result = batch.classify(options);
    records += result.records;
    recordsRead += batch.count;
    result.fields.forEach((field, index) => {
      const total = totals[index];
      for (const count of COUNTS) total[count] += field[count];
      if (field.firstInvalid >= 0)
        total.firstInvalid ??= {
          record: batch.start + field.firstInvalid + 1,
          bytes: toHex(fieldBytes(job, batch, field)),
        };
    });
  });
  await (flags.json
    ? printJson({ records, recordsRead, fields: totals })
    : print(describe(totals, records, recordsRead)));
}

export function addScan(program: Command): void {
  const command = program
    .command("scan")
    .description("count the blank, LOW-VALUES, HIGH-VALUES, zero and invalid values of each field")
    .option("--json", "as JSON")
    .option("--where <condition>", "only the records that meet it")
    .option("--field <name>", "only this item or group (repeatable)", collect)
    .action(scan);
  finishCommand(command, true, `account.cpy accounts.dat --where "ACCT-STATUS = 'A'"`);
}
