// The command `split`.

import type { Command } from "commander";
import { splitFile } from "../node/index.js";
import { addTypeFlags, finishCommand, wholeNumber } from "./flags.js";
import type { Flags, Terminal } from "./terminal.js";

async function split(terminal: Terminal, source: string, data: string, { parts, ...flags }: Flags): Promise<void> {
  const ranges = await splitFile(terminal.inputs(source, data)[0], data, parts as number, terminal.options(flags));
  await terminal.print(ranges.join("\n"));
}

export function addSplit(program: Command, terminal: Terminal): void {
  const command = program
    .command("split")
    .description("print ranges of a data file, one a line, each a value for --range")
    .requiredOption("--parts <count>", "how many; fewer if the file has fewer records or blocks", wholeNumber)
    .action((source: string, data: string, flags: Flags) => split(terminal, source, data, flags));
  finishCommand(addTypeFlags(command), "whole", "account.cpy accounts.dat --parts 8");
}
