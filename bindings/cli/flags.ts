// The flags that commands share.

import { type Command, InvalidArgumentError } from "commander";
import type { BackendOption } from "../batch/backend-option.js";
import { DIALECT_NAMES, type DialectName, type DialectSettings } from "../dialects/options.js";
import type { ReadFormat } from "../framing/record-format.js";
import { MAX_JOBS } from "../node/jobs/run-pieces.js";
import type { SourceFormat } from "../source/cobol/format.js";
import type { Language } from "../source/members.js";
import { checkFlagValues, choice, collect, wholeNumber } from "./flag-values.js";
import { addReadFormatFlags } from "./format-flags.js";

export { addFormatFlags, formatOf } from "./format-flags.js";
export { choice, collect, wholeNumber };

type OptionWithFlag =
  "collate" | "quote" | "signStyle" | "lenient" | "numcls" | "numproc" | "floatFormat" | "signlessPacked";

export interface SourceFlags extends Pick<DialectSettings, OptionWithFlag> {
  readonly dialect?: DialectName;
  readonly codepage?: string;
  readonly codepageTable?: string;
  readonly alphabet?: string;
  readonly locale?: string;
  readonly option?: string[];
  readonly record?: string;
  readonly copyPath?: string[];
  readonly language?: Language;
  readonly sourceFormat?: SourceFormat;
  readonly sourceEncoding?: string;
  readonly define?: string[];
  readonly backend?: BackendOption["backend"];
}

export interface DataFlags extends SourceFlags, ReadFormat {
  readonly skip?: number;
  readonly limit?: number;
  readonly range?: string;
  readonly padText?: boolean;
  readonly force?: boolean;
  readonly jobs?: number;
  readonly type?: string[];
}

function jobCount(text: string): number {
  const count = wholeNumber(text);
  if (count >= 1 && count <= MAX_JOBS) return count;
  throw new InvalidArgumentError(`It must be from 1 to ${MAX_JOBS}.`);
}

export function addJobsFlag(command: Command): Command {
  return command.option("--jobs <threads>", "default: every core for a large file, else one", jobCount);
}

export function addTypeFlag(command: Command): Command {
  const description = "which level 01, or which REDEFINES, a record has; the first that matches wins (repeatable)";
  return command.option("--type <name WHEN condition>", description, collect);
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
  checkFlagValues(command);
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
    .addOption(choice("--sign-style <style>", "of signed zoned digits", ["ebcdic", "ascii", "high-bit"]))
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
