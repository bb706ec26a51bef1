// The twin of assembly/columns/write/edited/: one row into one edited field.

import {
  type EditedField,
  FLOAT,
  longCharacterMarks,
  SHORTEST,
  TEXT_AS_GIVEN,
  type TextField,
} from "../columns/write/fields.js";

function assemble(row: Uint8Array, form: Uint8Array, { sources }: EditedField, bytes: Uint8Array, at: number): void {
  for (let index = 0; index < sources.length; index++) {
    bytes[at + index] = sources[index] < 0 ? form[index] : form[index] + row[sources[index]];
  }
}

function hasLongCharacter(row: Uint8Array, text: TextField): boolean {
  const { masks, values } = longCharacterMarks(text);
  return row.some((byte, index) => (byte & masks[index & 1]) === values[index & 1]);
}

function putText(row: Uint8Array, field: EditedField, text: TextField, bytes: Uint8Array, at: number): boolean {
  const { length, sources, forms } = field;
  const { pad } = text;
  let used = length;
  while (used > 0 && row[used - 1] === pad[(used - 1) & 1]) used--;
  let dataSize = 0;
  let isEdited = true;
  for (let index = 0; index < length; index++) {
    if (sources[index] >= 0) dataSize++;
    else if (row[index] !== forms[0][index]) isEdited = false;
  }
  if (field.editing === TEXT_AS_GIVEN && (isEdited || used === 0)) {
    for (let index = 0; index < length; index++) bytes[at + index] = row[index];
    return true;
  }
  if (used > dataSize || (field.editing === TEXT_AS_GIVEN && hasLongCharacter(row, text))) return false;
  assemble(row, forms[0], field, bytes, at);
  return true;
}

function putShortest(row: Uint8Array, size: number, scale: number, field: EditedField, bytes: Uint8Array, at: number) {
  const [space, zero, minus, mark] = field.forms[0];
  const point = size - scale;
  let [first, end] = [0, size];
  while (first < point - 1 && row[first] === 0) first++;
  while (end > point && row[end - 1] === 0) end--;
  if (row[size] + end - first + Number(end > point) > field.length) return false;
  let to = at;
  if (row[size]) bytes[to++] = minus;
  for (let index = first; index < end; index++) {
    if (index === point) bytes[to++] = mark;
    bytes[to++] = zero + row[index];
  }
  while (to < at + field.length) bytes[to++] = space;
  return true;
}

/** Returns false, with nothing written, if some of the row would be lost. */
export function putRow(row: Uint8Array, field: EditedField, bytes: Uint8Array, at: number): boolean {
  if (field.row.kind === "text") return putText(row, field, field.row, bytes, at);
  const size = field.row.length - 1;
  if (field.editing === SHORTEST && field.row.kind === "number") {
    return putShortest(row, size, field.row.scale, field, bytes, at);
  }
  let first = field.editing === FLOAT ? size : 0;
  while (first < size && row[first] === 0) first++;
  assemble(row, field.forms[2 * (size - first) + row[size]], field, bytes, at);
  return true;
}
