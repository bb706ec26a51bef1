// The command `sort`.

import { type Command, Option } from "commander";
import { sortFile } from "../node/index.js";
import { collect, finishCommand } from "./flags.js";
import type { Flags, Terminal } from "./terminal.js";

async function sort(terminal: Terminal, source: string, data: string, flags: Flags): Promise<void> {
  const [from, input] = terminal.inputs(source, data);
  const { records, outOfOrder } = await sortFile(from, input, terminal.options(flags));
  if (!flags.check) return;
  if (outOfOrder === undefined) return terminal.print(`${records} records are in order`);
  terminal.status = 1;
  await terminal.print(`record ${outOfOrder} is out of order: it sorts before record ${outOfOrder - 1}`);
}

export function addSort(program: Command, terminal: Terminal): void {
  const command = program
    .command("sort")
    .description("sort the records, or check that they are sorted")
    .requiredOption("--key <field[:desc]>", "the most significant first (repeatable)", collect)
    .addOption(new Option("--check", "name the first record that is out of order, with exit status 1").conflicts("out"))
    .option("--out <file>", "write them sorted; equal keys keep their order")
    .option("--memory <size>", "the most to use, as in 512M (default: a quarter of the machine's, up to 2G)")
    .option("--temp-dir <folder>", "for the sorted runs (default: the system's temporary folder)")
    .option(
      "--type <name WHEN condition>",
      "what gives each record its length under --recfm typed (repeatable)",
      collect,
    )
    .action((source: string, data: string, flags: Flags) => sort(terminal, source, data, flags));
  finishCommand(command, true, "account.cpy accounts.dat --key ACCT-BRANCH --key ACCT-BALANCE:desc --out sorted.dat");
}
