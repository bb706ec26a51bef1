// Which of a run's faults and warnings suggest that its file is read in the wrong way.

import type { Diagnostic } from "../errors.js";

function isOfWholeFile({ code, count, record }: Diagnostic): boolean {
  return code === "CODE_PAGE_MISMATCH" || (code === "RECORD_FORMAT" && count === undefined && record === undefined);
}

/** If nothing was said of the whole file, the value that stopped the run, or else the first text that was none. */
export function doubtsIn(faults: readonly Diagnostic[], warnings: readonly Diagnostic[]): Diagnostic[] {
  const values = faults.filter(({ code, record }) => code === "INVALID_DATA" && record !== undefined);
  const doubts = [...[...faults, ...warnings].filter(isOfWholeFile), ...values];
  return doubts.length > 0 ? doubts : warnings.filter(({ rule }) => rule === "control-bytes").slice(0, 1);
}
