// The command `select`.

import { type Command, Option } from "commander";
import { selectFile } from "../node/index.js";
import { addTypeFlags, finishCommand } from "./flags.js";
import { type Flags, refuse, type Terminal } from "./terminal.js";

async function select(terminal: Terminal, source: string, data: string, flags: Flags): Promise<void> {
  if (!flags.count && flags.out === undefined) refuse("give --count or --out FILE");
  const [from, records] = terminal.inputs(source, data);
  const selected = await selectFile(from, records, terminal.options(flags));
  if (flags.count) await terminal.print(String(selected.records));
}

export function addSelect(program: Command, terminal: Terminal): void {
  const command = program
    .command("select")
    .description("count or copy the records that meet a condition, or are of the types given")
    .option("--where <condition>", "as the dialect writes it")
    .addOption(new Option("--count", "print how many there are").conflicts("out"))
    .option("--out <file>", "write them, in the input's format")
    .action((source: string, data: string, flags: Flags) => select(terminal, source, data, flags));
  finishCommand(
    addTypeFlags(command),
    true,
    `account.cpy accounts.dat --where "ACCT-BALANCE < ZERO" --out overdrawn.dat`,
  );
}
