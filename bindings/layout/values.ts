// Checks a field's VALUE and the values of its level-88 entries.

import { type Details, type Diagnostic, faultsOf, ignoreWarning, type Warn } from "../errors.js";
import type { Storage } from "../items/storage.js";
import { repeated } from "../kernel/single/repeat.js";
import { planCompare } from "../rules/compare/plan.js";
import { compareOne } from "../rules/prepared-item.js";
import { initialPattern } from "../rules/store/plan.js";
import type { ConditionName, Field } from "./layout.js";

/** No literal in source is this long, so a longer text item is checked as if it ended here, and costs no more. */
const CHECKED_BYTES = 1 << 18;

function shortened(storage: Storage): Storage {
  const { size, prefix, descriptor } = storage;
  if (size <= CHECKED_BYTES) return storage;
  const characters = descriptor.characters && CHECKED_BYTES / 4;
  return { ...storage, size: CHECKED_BYTES, descriptor: { ...descriptor, length: prefix + CHECKED_BYTES, characters } };
}

function checkRange({ from, thru }: ConditionName["values"][number], storage: Storage, warn: Warn): void {
  const low = initialPattern(from, storage, warn);
  if (!thru) return;
  initialPattern(thru, storage, warn);
  let order = -1;
  try {
    order = compareOne(
      planCompare(thru, storage, false, ignoreWarning),
      storage,
      repeated(low, storage.descriptor.length),
      0,
    );
  } catch (error) {
    // A literal that a lenient dialect let pass, with a warning, may have no order.
    faultsOf(error);
  }
  // Only a warning, because the same copybook may be right under another collating sequence.
  if (order > 0) {
    warn({
      code: "INVALID_VALUE",
      rule: "thru-order",
      message: "the THRU range is empty: its first literal is above its second",
    });
  }
}

/** The faults of a field's VALUE and of its level-88 entries. `placeOf` gives the place of the field or of a condition. */
export function valueFaults(
  field: Field,
  item: Storage,
  warn: Warn,
  placeOf: (condition?: number) => Details,
): Diagnostic[] {
  const storage = shortened(item);
  const faults: Diagnostic[] = [];
  const attempt = (details: Details, isCondition: boolean, check: (warnHere: Warn) => void): void => {
    try {
      check((warning) => warn({ ...details, ...warning }));
    } catch (error) {
      // A faulty level-88 entry changes no byte of the record, so it need not stop a lenient reader.
      if (storage.rules.lenient && isCondition) faultsOf(error, details).forEach(warn);
      else faults.push(...faultsOf(error, details));
    }
  };
  const { value, conditions = [] } = field;
  if (value) attempt({ ...placeOf(), item: field.name }, false, (warnHere) => initialPattern(value, storage, warnHere));
  for (const [index, { name, values, whenFalse }] of conditions.entries()) {
    const details = { ...placeOf(index), item: name };
    attempt(details, true, (warnHere) => {
      for (const range of values) checkRange(range, storage, warnHere);
    });
    if (whenFalse) attempt(details, true, (warnHere) => initialPattern(whenFalse, storage, warnHere));
  }
  return faults;
}
