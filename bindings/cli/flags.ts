// The flags that commands share.

import type { Command } from "commander";
import { choice, collect, wholeNumber } from "./flag-values.js";
import { addReadFormatFlags } from "./format-flags.js";

export { addFormatFlags } from "./format-flags.js";
export { choice, collect, wholeNumber };

export const DIALECT_NAMES = ["ibm", "microfocus", "hp", "gnucobol", "gnucobol-ibm", "rpg"];
export const SIGN_STYLES = ["ebcdic", "ascii", "high-bit", "fujitsu"];
export const ROW_FORMATS = ["csv", "jsonl", "arrow", "parquet"];

export function addJobsFlag(command: Command): Command {
  return command.option("--jobs <threads>", "default: every core where the work is long enough, else one", wholeNumber);
}

export function addTypeFlags(command: Command): Command {
  const type = "which level 01, or which REDEFINES, a record has; the first that matches wins (repeatable)";
  const overlay = "which of the items that share some bytes holds, for those bytes alone (repeatable)";
  return command
    .option("--type <name WHEN condition>", type, collect)
    .option("--overlay <name [WHEN condition]>", overlay, collect);
}

export function addAsFlag(command: Command): Command {
  const description = "what a field really holds: bytes, text, number, varchar or date:PATTERN (repeatable)";
  return command.option("--as <field=kind>", description, collect);
}

/** Without `takesPart`, the command has no flags that read only some of the records. */
function addDataFlags(command: Command, takesPart: boolean): void {
  addReadFormatFlags(command.argument("<data>", "the data file").optionsGroup("Data file:"));
  command.option("--force", "go on although the data looks like another record format");
  if (!takesPart) return;
  command
    .option("--pad-text", "a text field that a short record holds in part is padded with spaces")
    .option("--skip <records>", "records to pass over first", wholeNumber)
    .option("--limit <records>", "the most records to read", wholeNumber)
    .option("--range <range>", "only this part of the file, as split prints it");
  addJobsFlag(command);
}

/** Adds the arguments, the shared flags after the command's own, and its example. */
export function finishCommand(command: Command, readsData: boolean | "whole", example: string): void {
  command.argument("<source>", "a copybook, RPG source, DDS or a saved layout");
  if (readsData) addDataFlags(command, readsData !== "whole");
  command
    .optionsGroup("Dialect:")
    .addOption(choice("--dialect <name>", "default ibm; rpg for RPG and DDS source", DIALECT_NAMES))
    .option("--codepage <name>", "037, 1047, latin1 ...; default 037 for ibm and rpg, else latin1")
    .option("--codepage-table <file>", "your own code page: a file that gives the character of each byte")
    .addOption(
      choice("--collate <sequence>", "default native", ["native", "ebcdic", "ascii", "standard-1", "standard-2"]),
    )
    .option("--alphabet <phrases>", `a custom sequence, such as '"Z" THRU "A"'`)
    .option("--locale <tag>", "collate as this locale does")
    .addOption(choice("--quote <character>", "what QUOTE stands for", ["quote", "apost"]))
    .addOption(choice("--sign-style <style>", "of signed zoned digits", SIGN_STYLES))
    .addOption(choice("--numcls <signs>", "which signs are NUMERIC, as IBM's NUMCLS", ["prim", "alt"]))
    .addOption(choice("--numproc <signs>", "which signs have a value, as IBM's NUMPROC", ["nopfd", "pfd"]))
    .addOption(choice("--float-format <format>", "of COMP-1 and COMP-2", ["hexadecimal", "ieee"]))
    .option("--signless-packed", "unsigned packed items have no sign nibble")
    .option("--lenient", "warn of faults that real compilers let pass, and go on")
    .option("--option <name=value>", "any other dialect option, such as trunc=bin (repeatable)", collect)
    .addOption(choice("--backend <name>", "default auto", ["auto", "simd", "js"]))
    .optionsGroup("Source:")
    .option("--record <name>", "default: the first")
    .option("--copy-path <folder>", "where members are, besides the source's folder (repeatable)", collect)
    .addOption(choice("--language <name>", "default: detected", ["cobol", "rpg", "dds"]))
    .addOption(choice("--source-format <format>", "of COBOL source; default: detected", ["fixed", "free", "tandem"]))
    .option("--source-encoding <name>", "utf-8, utf-16le, utf-16be or a code page; default: detected")
    .option("--define <name[=value]>", "for COBOL's >>IF, $IF and ?IF, and RPG's /IF DEFINED (repeatable)", collect)
    .addHelpText("after", `\nExample:\n  figurative ${command.name()} ${example}`);
}
