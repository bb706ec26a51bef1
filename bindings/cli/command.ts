// The command line: names the commands, and turns an error into a message and an exit status.

import { readFileSync } from "node:fs";
import { Command, CommanderError } from "commander";
import { FigurativeError } from "../index.js";
import { addDecode } from "./decode.js";
import { addEncode } from "./encode.js";
import { addFill } from "./fill.js";
import { checkFlagValues } from "./flag-values.js";
import { addInit } from "./init.js";
import { addInspect } from "./inspect.js";
import { addLayout } from "./layout.js";
import { addRecode } from "./recode.js";
import { addScan } from "./scan.js";
import { addSelect } from "./select.js";
import { addSort } from "./sort.js";
import { addSplit } from "./split.js";
import { printable, type Streams, Terminal } from "./terminal.js";

const BAD_INPUT = 2;
const COMMANDS = Object.entries({
  ...{ inspect: addInspect, init: addInit, layout: addLayout, scan: addScan, select: addSelect, fill: addFill },
  ...{ sort: addSort, split: addSplit, decode: addDecode, encode: addEncode, recode: addRecode },
});

async function parseAndRun(words: readonly string[], terminal: Terminal): Promise<void> {
  const { version, description } = JSON.parse(readFileSync(new URL("../package.json", import.meta.url), "utf8"));
  /** Help and the version, kept to be printed like any other output, so that a failed write is reported. */
  let answer = "";
  const program = new Command("figurative")
    .description(description)
    .version(version)
    .exitOverride()
    .hook("preSubcommand", (_, command) => checkFlagValues(command, terminal))
    .configureOutput({
      writeOut: (text) => {
        answer += text;
      },
      writeErr: (text) => terminal.note(text.replace(/\n$/, "")),
      outputError: (text, write) => write(text.split("\n").map(printable).join("\n")),
    })
    .addHelpText(
      "after",
      '\nA file named "-" is standard input or output. Exit status: 0 done, 1 a check failed, 2 bad input.\n\nExample:\n  figurative layout account.cpy',
    );
  // Declaring all the flags takes milliseconds, and only help needs them.
  const named = COMMANDS.filter(([name]) => name === words[0]);
  for (const [, add] of named.length > 0 ? named : COMMANDS) add(program, terminal);
  try {
    await program.parseAsync(words, { from: "user" });
  } catch (error) {
    if (!(error instanceof CommanderError)) throw error;
    if (error.exitCode !== 0) terminal.status = BAD_INPUT;
    if (answer) await terminal.print(answer.replace(/\n$/, ""));
  }
}

/** Resolves to the exit status. Without `streams`, it uses those of the process. */
export async function runCommand(words: readonly string[], streams?: Streams): Promise<number> {
  const terminal = new Terminal(streams);
  try {
    await parseAndRun(words, terminal);
  } catch (error) {
    if (error instanceof FigurativeError) {
      terminal.report("error", error.errors);
      terminal.status = BAD_INPUT;
    } else if ((error as NodeJS.ErrnoException).code !== "EPIPE") throw error;
  } finally {
    terminal.settle();
  }
  return terminal.status;
}
