// The type of a fixed-form definition, from its type letter and its length or its from and to positions.

import { fail } from "../../errors.js";
import type { Columns, Definition } from "./definitions.js";
import type { Keywords } from "./keywords.js";
import { INTEGER_BYTES, type RpgType, type TypeName } from "./types.js";

const LETTERS: Readonly<Record<string, TypeName>> = {
  A: "CHAR",
  B: "BINDEC",
  C: "UCS2",
  D: "DATE",
  F: "FLOAT",
  G: "GRAPH",
  I: "INT",
  N: "IND",
  O: "OBJECT",
  P: "PACKED",
  S: "ZONED",
  T: "TIME",
  U: "UNS",
  Z: "TIMESTAMP",
  "*": "POINTER",
};

/** The subfields of a program status structure that a word stands for, with their positions. */
export const STATUS_SUBFIELDS: Readonly<Record<string, RpgType & { readonly position: number }>> = {
  "*PROC": { name: "CHAR", size: 10, position: 1 },
  "*STATUS": { name: "ZONED", size: 5, position: 11 },
  "*ROUTINE": { name: "CHAR", size: 8, position: 29 },
  "*PARMS": { name: "ZONED", size: 3, position: 37 },
};

export function columnNumber(entry: string, what: string): number | undefined {
  if (entry === "") return undefined;
  return /^\d+$/.test(entry) ? Number(entry) : fail("SYNTAX", `"${entry}" is not ${what}; check the columns`);
}

/** The declared size of a field that takes `bytes` bytes. */
function sizeForBytes(name: TypeName, bytes: number, keywords: Keywords): number | undefined {
  if (name === "PACKED") return 2 * bytes - (keywords.has("PACKEVEN") ? 2 : 1);
  if (name === "BINDEC") return bytes === 2 ? 4 : 9;
  if (name === "INT" || name === "UNS")
    return Number(Object.keys(INTEGER_BYTES).find((digits) => INTEGER_BYTES[Number(digits)] === bytes));
  const unit = name === "GRAPH" || name === "UCS2" ? 2 : 1;
  const varying = keywords.get("VARYING");
  const prefix = varying ? Number(varying.tokens[0]?.text ?? ((bytes - 2) / unit > 0xffff ? 4 : 2)) : 0;
  return Math.floor((bytes - prefix) / unit);
}

/** `bytes` is one element's share of the from and to positions, if they are given. Nothing if no type is stated. */
export function fixedFormType(
  columns: Columns,
  keywords: Keywords,
  isSubfield: boolean,
  bytes?: number,
): RpgType | undefined {
  const { to, type } = columns;
  if (type === "" && to === "" && !keywords.has("LEN")) return undefined;
  const decimals = columnNumber(columns.decimals, "a number of decimal positions");
  const unstated = decimals === undefined ? "CHAR" : isSubfield ? "ZONED" : "PACKED";
  const name =
    type === "" ? unstated : (LETTERS[type] ?? fail("SYNTAX", `"${type}" is not a data type; check the columns`));
  const size = bytes === undefined ? columnNumber(to, "a length") : sizeForBytes(name, bytes, keywords);
  if (name === "TIMESTAMP") return { name, size: decimals ?? (size === undefined ? size : Math.max(0, size - 20)) };
  return { name, size, decimals };
}

export function statusSubfield(
  { columns }: Definition,
  keywords: Keywords,
): (typeof STATUS_SUBFIELDS)[string] | undefined {
  const word = Object.keys(STATUS_SUBFIELDS).find(
    (name) => keywords.has(name) || name === `${columns?.from}${columns?.to}`,
  );
  return word ? STATUS_SUBFIELDS[word] : undefined;
}
