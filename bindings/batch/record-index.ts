// Checks a record's index, and names the record in a fault.

import { checkInteger } from "../arguments.js";
import { FigurativeError, fail, faultsOf } from "../errors.js";
import type { BatchState } from "./state.js";
import type { FieldTarget } from "./targets.js";

export function checkIndex({ count }: BatchState, index: number): number {
  if (checkInteger(index, "the record's index") >= count)
    fail("OUT_OF_RANGE", `there is no record ${index} in a batch of ${count}`);
  return index;
}

/** Throws a fault again, with the field and the record that it is in. */
export function refuseAt(error: unknown, { name }: FieldTarget, index: number): never {
  const faults = faultsOf(error, { item: name });
  throw new FigurativeError(faults.map((fault) => ({ ...fault, message: `${fault.message} (record index ${index})` })));
}
