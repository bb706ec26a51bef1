import type { Command } from "commander";
import { allocate } from "../batch/create.js";
import type { InitializeMode } from "../batch/initialize.js";
import { withOutput } from "../node/output.js";
import { choice, finishCommand, type SourceFlags, wholeNumber } from "./flags.js";
import { withProgress } from "./progress.js";
import { chosenLayout } from "./source.js";

const WRITE_BYTES = 4 * 1024 * 1024;

interface InitFlags extends SourceFlags {
  readonly count: number;
  readonly mode: InitializeMode;
  readonly hex?: boolean;
  readonly out: string;
}

async function init(source: string, flags: InitFlags): Promise<void> {
  const { count, mode, out, backend } = flags;
  const layout = await chosenLayout(source, flags);
  // Every record is the same, so one batch is made and written again and again.
  const batch = allocate(layout, Math.max(1, Math.min(count, Math.floor(WRITE_BYTES / layout.length))), { backend });
  batch.initialize({ mode });
  let block = batch.bytes;
  if (flags.hex || (out === "-" && process.stdout.isTTY)) {
    const line = `${Buffer.from(batch.record(0)).toString("hex").toUpperCase()}\n`;
    block = Buffer.alloc(line.length * batch.count, line);
  }
  const size = block.length / batch.count;
  await withOutput(out, (output) =>
    withProgress(async (progress) => {
      for (let written = 0; written < count; written += batch.count) {
        await output.write(block.subarray(0, Math.min(batch.count, count - written) * size));
        if (out !== "-" || !process.stdout.isTTY) progress(written * size, count * size);
      }
    }),
  );
}

export function addInit(program: Command): void {
  const command = program
    .command("init")
    .description("write initialized records")
    .option("--count <records>", "how many", wholeNumber, 1)
    .addOption(
      choice("--mode <mode>", "VALUEs and defaults, INITIALIZE, or as at program start", [
        "value",
        "initialize",
        "load",
      ]).default("value"),
    )
    .option("--hex", "one line of hex digits for each record, as on a terminal")
    .option("--out <file>", "where to write", "-")
    .action(init);
  finishCommand(command, false, "account.cpy --count 1000000 --out accounts.dat");
}
