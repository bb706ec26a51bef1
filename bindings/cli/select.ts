import { type Command, Option } from "commander";
import { fail } from "../errors.js";
import { DataJob } from "./data.js";
import { type DataFlags, finishCommand } from "./flags.js";
import { print } from "./terminal.js";

interface SelectFlags extends DataFlags {
  readonly where: string;
  readonly count?: boolean;
  readonly out?: string;
}

async function select(source: string, data: string, flags: SelectFlags): Promise<void> {
  const { where, out } = flags;
  if (!flags.count && out === undefined) fail("INVALID_ARGUMENT", "give --count or --out FILE");
  const job = await DataJob.open(source, data, flags, true);
  job.empty.where(where);
  if (out !== undefined)
    return job.write(out, (writer) => job.read((frame) => writer.write(frame, frame.batch.where(where))));
  let count = 0;
  await job.read(({ batch }) => {
    count += batch.countWhere(where);
  });
  await print(String(count));
}

export function addSelect(program: Command): void {
  const command = program
    .command("select")
    .description("count or copy the records that meet a condition")
    .requiredOption("--where <condition>", "as the dialect writes it")
    .addOption(new Option("--count", "print how many there are").conflicts("out"))
    .option("--out <file>", "write them, in the input's format")
    .action(select);
  finishCommand(command, true, `account.cpy accounts.dat --where "ACCT-BALANCE < ZERO" --out overdrawn.dat`);
}
