import type { Command } from "commander";
import type { Batch } from "../batch/batch.js";
import { fail } from "../errors.js";
import { isKnownName } from "../layout/names.js";
import type { Schema } from "../layout/schema.js";
import { DataJob } from "./data.js";
import { type DataFlags, finishCommand } from "./flags.js";

interface FillFlags extends DataFlags {
  readonly where?: string;
  readonly out: string;
}

type Change = (batch: Batch, where: Uint8Array | undefined) => void;

function splitAssignment(flag: string, text: string, form: string): [field: string, value: string] {
  const [, field, value] =
    /^([^=]+)=(.+)$/s.exec(text) ?? fail("INVALID_ARGUMENT", `${flag} takes ${form}, not "${text}"`);
  return [field.trim(), value.trim()];
}

function setChange(text: string, schema: Schema): Change {
  const [field, value] = splitAssignment("--set", text, "FIELD=CONSTANT");
  const word = value.toUpperCase();
  if (word === "TRUE" || word === "FALSE") return (batch, where) => batch.set(field, word === "TRUE", { where });
  if (word === "VALUE") return (batch, where) => batch.initialize({ field, where });
  if (word === "DEFAULT") return (batch, where) => batch.initialize({ field, where, withFiller: true });
  const firstWord = /^(?:BYTES\s+OF\s+)?([^\s(.'"]+)(?![^\s(.])/.exec(word)?.[1] ?? "";
  if (isKnownName(schema, firstWord)) return (batch, where) => batch.move(value, field, { where });
  return (batch, where) => batch.fill(field, value, { where });
}

function replaceChange(text: string): Change {
  const form = "FIELD=CONSTANT BY CONSTANT";
  const [field, value] = splitAssignment("--replace", text, form);
  const [, from, to] =
    /^(.+?)\s+BY\s+(.+)$/is.exec(value) ?? fail("INVALID_ARGUMENT", `--replace takes ${form}, not "${text}"`);
  return (batch, where) => batch.replace(field, from, to, { where });
}

async function fill(
  source: string,
  data: string,
  flags: FillFlags,
  requests: readonly ((schema: Schema) => Change)[],
): Promise<void> {
  if (requests.length === 0) fail("INVALID_ARGUMENT", "give at least one --set or --replace");
  const job = await DataJob.open(source, data, flags, false);
  const changes = requests.map((request) => request(job.schema));
  const apply = (batch: Batch): void => {
    // Decided once, so that an earlier change cannot alter which records a later one reaches.
    const selected = flags.where === undefined ? undefined : batch.where(flags.where);
    for (const change of changes) change(batch, selected);
  };
  apply(job.empty);
  await job.write(flags.out, (writer) =>
    job.read((frame) => {
      apply(frame.batch);
      return writer.write(frame);
    }),
  );
}

export function addFill(program: Command): void {
  // One list for both flags, so that changes are made in the order given.
  const requests: ((schema: Schema) => Change)[] = [];
  const command = program
    .command("fill")
    .description("copy the records with fields changed")
    .option("--set <field=constant>", "also =VALUE, =DEFAULT, =OTHER-FIELD, or LEVEL-88=TRUE (repeatable)", (text) =>
      requests.push((schema) => setChange(text, schema)),
    )
    .option("--replace <field=a BY b>", "one byte by another within the field (repeatable)", (text) =>
      requests.push(() => replaceChange(text)),
    )
    .option("--where <condition>", "change only the records that meet it")
    .requiredOption("--out <file>", "where to write; it may be the input")
    .action((source: string, data: string, flags: FillFlags) => fill(source, data, flags, requests));
  finishCommand(
    command,
    true,
    `account.cpy accounts.dat --set ACCT-NAME=SPACES --where "ACCT-NAME = LOW-VALUES" --out clean.dat`,
  );
}
