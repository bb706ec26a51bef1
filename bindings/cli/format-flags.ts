// The flags that give a data file's record format.

import { type Command, InvalidArgumentError } from "commander";
import { choice, wholeNumber } from "./flag-values.js";

const RECFMS = ["f", "v", "vb", "vbs", "lines", "odo", "prefix2", "prefix4", "microfocus", "fujitsu", "typed"];

function signedNumber(text: string): number {
  if (/^[-+]?\d{1,9}$/.test(text)) return Number(text);
  throw new InvalidArgumentError("It must be a whole number, with or without a sign.");
}

function addSharedFlags(command: Command, flag: string): Command {
  return command
    .addOption(choice(`${flag}recfm <format>`, "default f, fixed records", RECFMS))
    .option(`${flag}record-length <bytes>`, "of fixed records, if not the FD's or the layout's", wholeNumber)
    .addOption(choice(`${flag}rdw-length <kind>`, "whether a length counts itself", ["inclusive", "exclusive"]))
    .addOption(choice(`${flag}rdw-byte-order <order>`, "of a length; default big", ["big", "little"]))
    .option(`${flag}length-field <name>`, "in place of a recfm: the field that holds its record's length")
    .option(`${flag}length-adjust <bytes>`, "added to that field to give the whole length", signedNumber)
    .option(`${flag}line-nulls`, "in lines, 00 stands before each control byte, as from Micro Focus");
}

function addMarginFlags(command: Command): Command {
  return command
    .option("--header-bytes <bytes>", "of the file, before its records", wholeNumber)
    .option("--trailer-bytes <bytes>", "of the file, after its records", wholeNumber)
    .option("--line-tabs", "in lines, a tab stands for spaces up to a multiple of 8 columns")
    .addOption(choice("--blank-lines <use>", "default: keep them as records, with a warning", ["keep", "skip"]));
}

export function addReadFormatFlags(command: Command): Command {
  return addMarginFlags(addSharedFlags(command, "--"));
}

/** The flags of a format that is written. With `takesReadFlags`, all the flags that it was read with are accepted too. */
export function addFormatFlags(command: Command, prefix: "" | "to-", takesReadFlags = prefix === ""): Command {
  const flag = `--${prefix}`;
  addSharedFlags(command, flag)
    .option(`${flag}block-size <bytes>`, "of vb and vbs; default 32760", wholeNumber)
    .addOption(choice(`${flag}line-end <end>`, "default lf, and nl in EBCDIC", ["lf", "crlf", "cr", "nl"]));
  return takesReadFlags ? addMarginFlags(command) : command;
}
