// The command `inspect`.

import type { Command } from "commander";
import { FigurativeError } from "../index.js";
import { commandLine, inspectFile } from "../node/index.js";
import { addAsFlag, addTypeFlags, choice, finishCommand } from "./flags.js";
import { type Flags, jsonOf, printable, type Terminal } from "./terminal.js";

type Inspected = Awaited<ReturnType<typeof inspectFile>>;
type Alternative = Inspected["alternatives"][number];

const NOTHING_FITS = 1;
const MOST_SHOWN_CHARACTERS = 40;

/** From a little before the first difference. */
function shown(value: string | null | undefined, other: string | null | undefined): string {
  if (typeof value !== "string") return "no value";
  const start =
    value.length > MOST_SHOWN_CHARACTERS
      ? Math.max(0, value.split("").findIndex((character, at) => character !== other?.[at]) - 10)
      : 0;
  const end = start + MOST_SHOWN_CHARACTERS;
  return JSON.stringify(`${start > 0 ? "..." : ""}${value.slice(start, end)}${end < value.length ? "..." : ""}`);
}

function alternativeLines({ flags, reason, field, chosen, value }: Alternative): string[] {
  const example = field === undefined ? "" : `: ${field} is ${shown(value, chosen)}, not ${shown(chosen, value)}`;
  return [`  - ${reason}${example}`, `      ${commandLine(flags) || "(with no flags)"}`];
}

function describe(
  { flags, preview, notes, alternatives }: Omit<Inspected, "warnings">,
  source: string,
  data: string,
): string {
  const doubts = alternatives.length > 0 ? ["", "Not sure. These flags fit too, and give other values:"] : [];
  const lines = [
    `figurative decode ${commandLine([source, data, ...flags])}`,
    "",
    ...preview.split("\n"),
    "",
    "Evidence:",
    ...notes.map((note) => `  - ${note}`),
    ...doubts,
    ...alternatives.flatMap(alternativeLines),
  ];
  return lines.map(printable).join("\n");
}

async function inspect(terminal: Terminal, source: string, data: string, { force, ...flags }: Flags): Promise<void> {
  const [from, records] = terminal.inputs(source, data);
  try {
    const { warnings, ...inspected } = await inspectFile(from, records, terminal.options(flags));
    await terminal.print(flags.json ? jsonOf(inspected) : describe(inspected, source, data));
  } catch (error) {
    if (!(error instanceof FigurativeError) || error.code !== "RECORD_FORMAT") throw error;
    terminal.report("error", error.errors);
    terminal.status = NOTHING_FITS;
  }
}

export function addInspect(program: Command, terminal: Terminal): void {
  const command = program
    .command("inspect")
    .description("find the flags that read a file, from a sample of it; flags that you give are taken as fixed")
    .option("--json", "as JSON")
    .option("--pad-text", "as for decode")
    .addOption(choice("--on-invalid <action>", "as for decode", ["fail", "null"]))
    .action((source: string, data: string, flags: Flags) => inspect(terminal, source, data, flags));
  finishCommand(addAsFlag(addTypeFlags(command)), "whole", "account.cpy accounts.dat");
}
