// The command `init`.

import type { Command } from "commander";
import { initFile } from "../node/index.js";
import { addFormatFlags, choice, finishCommand, wholeNumber } from "./flags.js";
import type { Flags, Terminal } from "./terminal.js";

const MODES = ["value", "initialize", "load"];

export function addInit(program: Command, terminal: Terminal): void {
  const command = program
    .command("init")
    .description("write initialized records")
    .option("--count <records>", "how many", wholeNumber, 1)
    .addOption(
      choice("--mode <mode>", "VALUEs and defaults, INITIALIZE, or as at program start", MODES).default("value"),
    )
    .option("--hex", "one line of hex digits for each record, as on a terminal")
    .option("--out <file>", "where to write", "-")
    .action(
      async (source: string, flags: Flags) =>
        void (await initFile(terminal.inputs(source)[0], terminal.options(flags))),
    );
  addFormatFlags(command.optionsGroup("Data file:"), "", false);
  finishCommand(command, false, "account.cpy --count 1000000 --out accounts.dat");
}
