// The subfields that a word such as *STATUS stands for, in the program status and file information structures.

import { fail } from "../../errors.js";
import { type Definition, hasKeyword } from "./definitions.js";
import type { Files } from "./files.js";
import type { Keywords } from "./keywords.js";
import type { RpgType } from "./types.js";

export interface SpecialSubfield {
  readonly position: number;
  readonly type: RpgType;
}

/** To the end of the last subfield that the manual lists. */
export const STATUS_STRUCTURE_LENGTH = 429;

const PROGRAM_STATUS: Readonly<Record<string, SpecialSubfield>> = {
  "*PROC": { position: 1, type: { name: "CHAR", size: 10 } },
  "*STATUS": { position: 11, type: { name: "ZONED", size: 5 } },
  "*ROUTINE": { position: 29, type: { name: "CHAR", size: 8 } },
  "*PARMS": { position: 37, type: { name: "ZONED", size: 3 } },
};

const FILE_INFORMATION: Readonly<Record<string, SpecialSubfield>> = {
  "*FILE": { position: 1, type: { name: "CHAR", size: 8 } },
  "*STATUS": { position: 11, type: { name: "ZONED", size: 5 } },
  "*OPCODE": { position: 16, type: { name: "CHAR", size: 6 } },
  "*ROUTINE": { position: 22, type: { name: "CHAR", size: 8 } },
  "*RECORD": { position: 38, type: { name: "CHAR", size: 8 } },
  "*SIZE": { position: 67, type: { name: "ZONED", size: 4 } },
  "*INP": { position: 71, type: { name: "ZONED", size: 2 } },
  "*OUT": { position: 73, type: { name: "ZONED", size: 2 } },
  "*MODE": { position: 75, type: { name: "ZONED", size: 2 } },
};

export const SPECIAL_WORDS =
  /* @__PURE__ */ "*PROC *STATUS *ROUTINE *PARMS *FILE *OPCODE *RECORD *SIZE *INP *OUT *MODE".split(" ");

export function isStatusStructure(structure: Definition): boolean {
  return structure.columns?.isStatus === true || hasKeyword(structure, "PSDS");
}

function wordsFor(structure: Definition | undefined, files: Files): Readonly<Record<string, SpecialSubfield>> {
  if (!structure) return {};
  if (isStatusStructure(structure)) return PROGRAM_STATUS;
  return files.isInformationStructure(structure.name) ? FILE_INFORMATION : {};
}

export function specialSubfield(
  definition: Definition,
  keywords: Keywords,
  structure: Definition | undefined,
  files: Files,
): SpecialSubfield | undefined {
  const { columns } = definition;
  const word = SPECIAL_WORDS.find((each) => keywords.has(each) || each === `${columns?.from}${columns?.to}`);
  if (!word) return undefined;
  return (
    wordsFor(structure, files)[word] ??
    fail(
      "INVALID_DECLARATION",
      `${word} needs a program status structure or a file's INFDS that has it; give the positions`,
    )
  );
}
