// The command `fill`.

import { type Command, InvalidArgumentError } from "commander";
import type { RepairOptions } from "../batch/repair.js";
import { fail, printable } from "../errors.js";
import type { ChangeRequest, FillSummary } from "../operations/fill/fill.js";
import type { RepairTotal } from "../operations/fill/repair.js";
import { DataJob } from "./data.js";
import { addTypeFlag, choice, collect, type DataFlags, finishCommand } from "./flags.js";
import { runOnData } from "./pass.js";
import { countOf, formatTable, print, printJson, summaryOutput } from "./terminal.js";

type Content = NonNullable<RepairOptions["when"]>[number];

const CONTENTS: readonly Content[] = ["spaces", "lowValues", "highValues", "invalid"];

interface FillFlags extends DataFlags, Pick<RepairOptions, "when" | "to"> {
  readonly where?: string;
  readonly out: string;
  readonly repair?: boolean;
  readonly field?: string[];
  readonly json?: boolean;
}

function collectContents(text: string, earlier: Content[] = []): Content[] {
  const named = text.split(",").map((word) => {
    const plain = word.trim().replace("-", "").toLowerCase();
    const content = CONTENTS.find((name) => name.toLowerCase() === plain);
    if (!content) throw new InvalidArgumentError("Allowed choices are spaces, low-values, high-values, invalid.");
    return content;
  });
  return [...earlier, ...named];
}

function describeRepair({ fields, skipped }: RepairTotal): string {
  const rows = fields.map(({ name, repaired }) => [name, String(repaired || "-")]);
  const notes = skipped.map(({ name, reason, by }) => {
    const cause = reason === "redefines" ? `it redefines ${by}` : `${by} overlays it with other data`;
    return printable(`${name} is left alone: ${cause}; name it with --field, or give --type`);
  });
  const table =
    rows.length > 0 ? formatTable([["Field", "Repaired"], ...rows], [1]) : "No zoned or packed field to repair";
  return [table, ...notes].join("\n");
}

function describe({ recordsRead, repairs }: FillSummary, hasTypes: boolean): string {
  const heading = countOf(recordsRead, "record");
  if (!hasTypes) return `${heading}\n${describeRepair(repairs[0])}`;
  return [heading, ...repairs.map((total) => `${printable(total.name)}\n${describeRepair(total)}`)].join("\n\n");
}

function asJson({ recordsRead, repairs, untyped }: FillSummary, hasTypes: boolean): object {
  if (hasTypes) return { recordsRead, types: repairs, untyped: { records: untyped } };
  return { recordsRead, fields: repairs[0]?.fields, skipped: repairs[0]?.skipped };
}

async function fill(source: string, data: string, flags: FillFlags, changes: readonly ChangeRequest[]): Promise<void> {
  const { where, out, field: fields, when, to } = flags;
  if (changes.length === 0) fail("INVALID_ARGUMENT", "give --repair, or at least one --set or --replace");
  if (!flags.repair && (fields || when || to)) fail("INVALID_ARGUMENT", "--field, --when and --to go with --repair");
  // A repair to zero stores no VALUE, so a faulty one need not stop it.
  const isLenient = to !== "value" && changes.every(({ kind }) => kind === "repair");
  const job = await DataJob.open(source, data, flags, isLenient);
  const pass = { name: "fill", options: { changes, where, repair: { fields, when, to } } } as const;
  const summary = await job.rewrite(out, (output) => runOnData(job, pass, output));
  const hasTypes = job.types !== undefined;
  if (flags.json) await printJson(asJson(summary, hasTypes), summaryOutput(out));
  else if (flags.repair) await print(describe(summary, hasTypes), summaryOutput(out));
}

export function addFill(program: Command): void {
  // One list for all kinds, so that changes are made in the order given.
  const changes: ChangeRequest[] = [];
  const command = program
    .command("fill")
    .description("copy the records with fields changed or repaired")
    .option("--set <field=constant>", "also =VALUE, =DEFAULT, =OTHER-FIELD, or LEVEL-88=TRUE (repeatable)", (text) =>
      changes.push({ kind: "set", text }),
    )
    .option("--replace <field=a BY b>", "one byte by another within the field (repeatable)", (text) =>
      changes.push({ kind: "replace", text }),
    )
    .option("--repair", "zero each zoned or packed field that holds SPACES, LOW-VALUES or HIGH-VALUES")
    .on("option:repair", () => changes.push({ kind: "repair" }))
    .option("--field <name>", "repair only this item or group (repeatable)", collect)
    .option("--when <content>", "repair spaces, low-values, high-values or invalid (repeatable)", collectContents)
    .addOption(choice("--to <content>", "repair to zero (default), or to the VALUE clause", ["zero", "value"]))
    .option("--json", "print the counts as JSON")
    .option("--where <condition>", "change only the records that meet it")
    .requiredOption("--out <file>", "where to write; it may be the input")
    .action((source: string, data: string, flags: FillFlags) => fill(source, data, flags, changes));
  finishCommand(
    addTypeFlag(command),
    true,
    `account.cpy accounts.dat --set ACCT-NAME=SPACES --where "ACCT-NAME = LOW-VALUES" --out clean.dat`,
  );
}
