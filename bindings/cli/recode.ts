// The command `recode`: records for another dialect, code page or record format.

import type { Command } from "commander";
import { recodeFile } from "../node/index.js";
import { checkJsonFlag, printSummary } from "./conversion.js";
import { addFormatFlags, addTypeFlags, choice, collect, DIALECT_NAMES, finishCommand, SIGN_STYLES } from "./flags.js";
import { countOf, type Flags, type Terminal } from "./terminal.js";

async function recode(terminal: Terminal, source: string, data: string, flags: Flags): Promise<void> {
  checkJsonFlag(flags);
  const [from, records] = terminal.inputs(source, data);
  const { warnings, ...counts } = await recodeFile(from, records, terminal.options(flags));
  const inWords = `${countOf(counts.read, "record")} read = ${counts.written} written + ${counts.rejected} rejected`;
  await printSummary(terminal, flags, counts, inWords);
}

export function addRecode(program: Command, terminal: Terminal): void {
  const command = program
    .command("recode")
    .description("rewrite records for another dialect, code page or record format")
    .requiredOption("--out <file>", "where the records go");
  addTypeFlags(command)
    .option("--as <field=bytes>", "copy this field's bytes without translation (repeatable)", collect)
    .option("--first-holds", "where no type or overlay chooses among items that share their bytes, convert the first")
    .addOption(
      choice("--on-invalid <action>", "for a field that cannot be converted exactly (default fail)", [
        "fail",
        "null",
        "keep",
        "reject",
      ]),
    )
    .option("--rejects <file>", "where rejected records go, as JSON Lines")
    .option("--json", "print the summary as JSON")
    .optionsGroup("Target (by default as the source):")
    .addOption(choice("--to-dialect <name>", "with its own code page, unless one is given", DIALECT_NAMES))
    .option("--to-codepage <name>", "037, 1047, latin1, utf-8 ...")
    .option("--to-codepage-table <file>", "your own code page")
    .addOption(choice("--to-sign-style <style>", "of signed zoned digits", SIGN_STYLES))
    .option("--to-option <name=value>", "any other dialect option, such as ibmComp=true (repeatable)", collect);
  addFormatFlags(command, "to-").action((source: string, data: string, flags: Flags) =>
    recode(terminal, source, data, flags),
  );
  finishCommand(command, true, "account.cpy accounts.dat --to-dialect gnucobol --out accounts.ascii");
}
