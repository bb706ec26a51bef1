// The command `fill`.

import { type Command, InvalidArgumentError } from "commander";
import { fillFile } from "../node/index.js";
import { addTypeFlags, choice, collect, finishCommand } from "./flags.js";
import { countOf, type Flags, formatTable, isStandardOutput, jsonOf, printable, type Terminal } from "./terminal.js";

type Filled = Omit<Awaited<ReturnType<typeof fillFile>>, "warnings">;

const CONTENTS = ["spaces", "lowValues", "highValues", "invalid"];

function collectContents(text: string, earlier: string[] = []): string[] {
  const named = text.split(",").map((word) => {
    const plain = word.trim().replace("-", "").toLowerCase();
    const content = CONTENTS.find((name) => name.toLowerCase() === plain);
    if (!content) throw new InvalidArgumentError("Allowed choices are spaces, low-values, high-values, invalid.");
    return content;
  });
  return [...earlier, ...named];
}

function describeRepair({ fields = [], skipped = [] }: Pick<Filled, "fields" | "skipped">): string {
  const rows = fields.map(({ name, repaired }) => [name, String(repaired || "-")]);
  const notes = skipped.map(({ name, reason, by }) => {
    const cause = reason === "redefines" ? `it redefines ${by}` : `${by} overlays it with other data`;
    return printable(`${name} is left alone: ${cause}; name it with --field, or give --type`);
  });
  const table =
    rows.length > 0 ? formatTable([["Field", "Repaired"], ...rows], [1]) : "No zoned or packed field to repair";
  return [table, ...notes].join("\n");
}

function describe(filled: Filled): string {
  const heading = countOf(filled.recordsRead, "record");
  if (!filled.types) return `${heading}\n${describeRepair(filled)}`;
  return [heading, ...filled.types.map((total) => `${printable(total.name)}\n${describeRepair(total)}`)].join("\n\n");
}

async function fill(
  terminal: Terminal,
  source: string,
  data: string,
  { set, replace, repair, ...flags }: Flags,
): Promise<void> {
  const [from, records] = terminal.inputs(source, data);
  const { warnings, ...filled } = await fillFile(from, records, terminal.options(flags));
  if (!flags.json && !repair) return;
  const summary = flags.json ? jsonOf(filled) : describe(filled);
  if (isStandardOutput(flags.out as string)) terminal.note(summary);
  else await terminal.print(summary);
}

export function addFill(program: Command, terminal: Terminal): void {
  // One list for all kinds, so that changes are made in the order given.
  const changes: object[] = [];
  const command = program
    .command("fill")
    .description("copy the records with fields changed or repaired")
    .option("--set <field=constant>", "also =VALUE, =DEFAULT, =OTHER-FIELD, or LEVEL-88=TRUE (repeatable)", (text) =>
      changes.push({ set: [text] }),
    )
    .option("--replace <field=a BY b>", "one byte by another within the field (repeatable)", (text) =>
      changes.push({ replace: [text] }),
    )
    .option("--repair", "zero each zoned or packed field that holds SPACES, LOW-VALUES or HIGH-VALUES")
    .on("option:repair", () => changes.push({ repair: true }))
    .option("--field <name>", "repair only this item or group (repeatable)", collect)
    .option("--when <content>", "repair spaces, low-values, high-values or invalid (repeatable)", collectContents)
    .addOption(choice("--to <content>", "repair to zero (default), or to the VALUE clause", ["zero", "value"]))
    .option("--json", "print the counts as JSON")
    .option("--where <condition>", "change only the records that meet it")
    .requiredOption("--out <file>", "where to write; it may be the input")
    .action((source: string, data: string, flags: Flags) => fill(terminal, source, data, { ...flags, changes }));
  finishCommand(
    addTypeFlags(command),
    true,
    `account.cpy accounts.dat --set ACCT-NAME=SPACES --where "ACCT-NAME = LOW-VALUES" --out clean.dat`,
  );
}
