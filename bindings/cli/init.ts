// The command `init`.

import type { Command } from "commander";
import type { InitializeMode } from "../batch/initialize.js";
import { toHex } from "../encoding/charset.js";
import { fail } from "../errors.js";
import type { Output } from "../framing/output.js";
import { kindOf } from "../framing/record-format.js";
import { type Schema, schemaOf } from "../layout/schema.js";
import { isTerminal, withOutput } from "../node/output.js";
import { type InitOptions, writeInitialized } from "../operations/init.js";
import { formatFor } from "./data.js";
import { addFormatFlags, choice, finishCommand, formatOf, type SourceFlags, wholeNumber } from "./flags.js";
import { withProgress } from "./progress.js";
import { chosenSource } from "./source.js";

const HEX_BYTES = 1024 * 1024;
const MODES = ["value", "initialize", "load"];

interface InitFlags extends SourceFlags {
  readonly count: number;
  readonly mode: InitializeMode;
  readonly hex?: boolean;
  readonly out: string;
}

async function printHex(output: Output, schema: Schema, options: InitOptions): Promise<void> {
  if (kindOf(options.format) !== "f")
    fail("INVALID_ARGUMENT", "only fixed records are shown in hex; give --out FILE, and no --hex");
  let digits = "";
  const write = async (bytes: Uint8Array): Promise<void> => {
    digits += toHex(bytes);
  };
  await writeInitialized({ write }, schema, { ...options, count: 1 }, () => {});
  const line = `${digits}\n`;
  const lines = Math.max(1, Math.min(options.count, Math.floor(HEX_BYTES / line.length)));
  const block = Buffer.alloc(lines * line.length, line);
  for (let left = options.count; left > 0; left -= lines) await output.write(block.subarray(0, left * line.length));
}

async function init(path: string, flags: InitFlags): Promise<void> {
  const { count, mode, out, backend } = flags;
  const source = await chosenSource(path, flags);
  const schema = schemaOf(source.layout);
  const { length } = source.layout;
  const options = { count, mode, backend, format: formatFor(source, formatOf(flags)) };
  await withOutput(out, (output) => {
    if (flags.hex || isTerminal(out)) return printHex(output, schema, options);
    return withProgress((progress) =>
      writeInitialized(output, schema, options, (written) => progress(written * length, count * length)),
    );
  });
}

export function addInit(program: Command): void {
  const command = program
    .command("init")
    .description("write initialized records")
    .option("--count <records>", "how many", wholeNumber, 1)
    .addOption(
      choice("--mode <mode>", "VALUEs and defaults, INITIALIZE, or as at program start", MODES).default("value"),
    )
    .option("--hex", "one line of hex digits for each record, as on a terminal")
    .option("--out <file>", "where to write", "-")
    .action(init);
  addFormatFlags(command.optionsGroup("Data file:"), "", false);
  finishCommand(command, false, "account.cpy --count 1000000 --out accounts.dat");
}
