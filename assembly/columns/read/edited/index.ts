// Edited numbers, and numbers that are read as NUMVAL would: another first pass for ../numbers.ts.

import { BAD_SIGN, clearDigits } from "../../../number";
import { deEdit, EditedPlan, NumvalPlan, numval } from "../../de-edit";
import { digitsAt, NumberField, RUN } from "../number-field";
import { finishRun, hasValue, ODD, spreadDigits, startNotes } from "../numbers";

/** Either plan may be 0. NUMVAL reads what has no value by its format or its picture. */
@unmanaged
class WrittenField extends NumberField {
  edited: usize;
  numval: usize;
}

function spreadEdited(field: WrittenField, starts: usize, count: u32): void {
  const plan = changetype<EditedPlan>(field.edited);
  clearDigits(digitsAt(field, 0), 16 * field.vectorCount * count);
  for (let index: u32 = 0; index < count; index++) {
    const at = load<u32>(starts + 4 * index) + field.offset;
    const note = field.scratch + index;
    const sign = field.edited ? deEdit(at, plan, digitsAt(field, index + 1) - field.shift) : BAD_SIGN;
    store<u8>(note, load<u8>(note) | sign);
  }
}

function spreadNumval(field: WrittenField, starts: usize, count: u32): void {
  for (let index: u32 = 0; index < count; index++) {
    const note = load<u8>(field.scratch + index);
    if (!(note & (ODD | BAD_SIGN)) || hasValue(field, index)) continue;
    clearDigits(digitsAt(field, index), 16 * field.vectorCount);
    const at = load<u32>(starts + 4 * index) + field.offset;
    const sign = numval(at, changetype<NumvalPlan>(field.numval), digitsAt(field, index + 1));
    store<u8>(field.scratch + index, (note & ODD) | sign);
  }
}

export function readWrittenNumbers(field: WrittenField, starts: usize, ends: usize, count: u32): u32 {
  let seen: u32 = 0;
  for (let first: u32 = 0; first < count; first += RUN, starts += 4 * RUN, ends += 4 * RUN) {
    const size = min(RUN, count - first);
    startNotes(field, starts, ends, size);
    if (changetype<usize>(field.format)) spreadDigits(field, starts, size);
    else spreadEdited(field, starts, size);
    if (field.numval) spreadNumval(field, starts, size);
    seen |= finishRun(field, starts, ends, first, size);
  }
  return seen;
}
