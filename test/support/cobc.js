// Compiles and runs COBOL programs with cobc.

import { run } from "./helpers.js";

/** Compiles a free-format program in `folder`, runs it there, and returns what it printed. */
export function runCobol(folder, name, source, flags = []) {
  const compiled = run("cobc", [
    "-x",
    "-free",
    "-w",
    "-O0",
    ...flags,
    "-o",
    folder.file(name),
    folder.write(`${name}.cob`, source),
  ]);
  if (compiled.status !== 0) {
    const lines = source.split("\n");
    throw new Error(
      compiled.stderr.replace(/^.*?:(\d+):.*$/gm, (message, line) => `${message}\n  ${lines[line - 1]}`).slice(0, 4000),
    );
  }
  const result = run(folder.file(name), [], { cwd: folder.path });
  if (result.status !== 0) throw new Error(result.stderr);
  return result.bytes;
}

/** Indented, because cobc takes a $ in column 7 for a directive even in free format. */
export function program({ isEbcdicOrder, files = "", fileSection = "", data, procedure }) {
  const sequence = "OBJECT-COMPUTER. X PROGRAM COLLATING SEQUENCE IS E.\nSPECIAL-NAMES. ALPHABET E IS EBCDIC.";
  return `IDENTIFICATION DIVISION.
PROGRAM-ID. CHECKER.
ENVIRONMENT DIVISION.
CONFIGURATION SECTION.
${isEbcdicOrder ? sequence : ""}
${files && `INPUT-OUTPUT SECTION.\nFILE-CONTROL.\n${files}`}
DATA DIVISION.
${fileSection && `FILE SECTION.\n${fileSection}`}
WORKING-STORAGE SECTION.
${data}
PROCEDURE DIVISION.
${procedure}
STOP RUN.
`.replace(/^/gm, " ".repeat(8));
}
