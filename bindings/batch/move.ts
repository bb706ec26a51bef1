// Moves one field to another in each record, by MOVE rules.

import { fail, forbid, withDetails } from "../errors.js";
import { isNumeric, type Storage, takesNumbers } from "../items/storage.js";
import type { Column } from "../kernel/kernel.js";
import { moveField } from "../kernel/move-field.js";
import { clearBit, denseColumn, everyRecord } from "../kernel/operands.js";
import { replicate } from "../kernel/single/repeat.js";
import { requireSingle } from "../layout/names.js";
import { padOf } from "../rules/store/text.js";
import { Locator } from "./locator.js";
import { type BatchState, hasShortRecord } from "./state.js";
import { asRaw, endOf, type FieldTarget, fieldNamed } from "./targets.js";
import { type Selection, selectionOf } from "./where.js";

function isPlainText({ descriptor, prefix }: Storage): boolean {
  return prefix === 0 && ["alphabetic", "alphanumeric", "national", "dbcs", "indicator"].includes(descriptor.type);
}

function formOf({ descriptor, size, prefix, digits, scale, float, dateTime, picture }: Storage): string {
  return JSON.stringify([
    descriptor.type,
    descriptor.characters,
    size,
    prefix,
    digits,
    scale,
    float,
    dateTime,
    picture,
  ]);
}

/** Whether the move is one of bytes, with at most padding, cutting, and a swap of the bytes of national characters. */
function movesBytes(from: Storage, to: Storage): boolean {
  if (from.descriptor.type === "group" || to.descriptor.type === "group") return true;
  if (formOf(from) === formOf(to) && from.integer?.shape === to.integer?.shape && from.page === to.page) {
    return from.prefix === 0 || !swapsBytes(from, to);
  }
  // Cutting national text might split a surrogate pair.
  const keepsCharacters = to.textClass !== "national" || to.size >= from.size;
  const isText = isPlainText(from) || from.descriptor.type.endsWith("edited");
  return isText && isPlainText(to) && from.textClass === to.textClass && from.page === to.page && keepsCharacters;
}

function swapsBytes(from: Storage, to: Storage): boolean {
  const isNational = from.textClass === "national" && to.textClass === "national";
  return isNational && from.rules.littleEndianNational !== to.rules.littleEndianNational;
}

function checkConversion(from: Storage, to: Storage): void {
  const isNumberAsText =
    isNumeric(from) &&
    !takesNumbers(to) &&
    (from.float !== undefined || from.scale > 0 || to.descriptor.type === "alphabetic");
  const isEditedAsNumber =
    takesNumbers(to) && !isNumeric(from) && !["alphanumeric", "national"].includes(from.descriptor.type);
  const isOtherClass =
    !isNumeric(from) &&
    !takesNumbers(to) &&
    from.textClass !== to.textClass &&
    !["national", "utf8"].includes(to.textClass);
  const isSpecial = [from, to].some(
    ({ descriptor, dateTime }) => dateTime || descriptor.type === "pointer" || descriptor.type === "index",
  );
  if (isNumberAsText || isEditedAsNumber || isOtherClass || isSpecial) {
    forbid(
      "move-class",
      `this ${from.descriptor.type} item cannot be moved to this ${to.descriptor.type} item; BYTES OF moves the bytes all the same`,
    );
  }
}

/** Gives a row of the receiver for each selected value, and deselects the records whose source holds no valid one. */
type Convert = (state: BatchState, source: Column, from: FieldTarget, to: FieldTarget, selected: Uint8Array) => Column;

/** Whether writing one column could change the other before it is read. */
function mayOverlap(left: Column, right: Column): boolean {
  if (left.bytes.buffer !== right.bytes.buffer) return false;
  if (left.stride !== right.stride) return true;
  const distance = right.bytes.byteOffset + right.offset - left.bytes.byteOffset - left.offset;
  const phase = ((distance % left.stride) + left.stride) % left.stride;
  return phase < left.length || phase + right.length > left.stride;
}

function snapshot({ kernel, count }: BatchState, column: Column): Column {
  const copy = denseColumn(new Uint8Array(count * column.length), column.length);
  kernel.copyField(column, copy, count);
  return copy;
}

function swapped(state: BatchState, column: Column): Column {
  const copy = snapshot(state, column);
  const { bytes } = copy;
  for (let at = 0; at + 1 < bytes.length; at += 2) [bytes[at], bytes[at + 1]] = [bytes[at + 1], bytes[at]];
  return copy;
}

/** Moves each row's own bytes to its right end, as a JUSTIFIED receiver needs them. */
function alignRight({ bytes, length: width }: Column, lengths: Int32Array, pad: Uint8Array): void {
  for (let record = 0, row = 0; record < lengths.length; record++, row += width) {
    const spare = width - lengths[record];
    bytes.copyWithin(row + spare, row, row + lengths[record]);
    if (spare > 0) replicate(bytes, row, spare, pad);
  }
}

/** The sender as a column, and the selection without the records that lack it. */
function fetchSender(
  source: BatchState,
  from: FieldTarget,
  { storage }: FieldTarget,
  selected?: Uint8Array,
): { column: Column; selected?: Uint8Array } {
  const locator = new Locator(source);
  const field = locator.find(from);
  const pad = swapsBytes(from.storage, storage) ? padOf(from.storage) : padOf(storage);
  const { column, absent } = locator.gather(field, pad);
  if (field.lengths && storage.descriptor.justified) alignRight(column, field.lengths, pad);
  if (absent === 0) return { column, selected };
  const offsets = locator.offsets(field);
  locator.warnAbsent(from.name, offsets, { selected, pastCount: true });
  const present = selected ?? everyRecord(source.count);
  for (let record = 0; record < offsets.length; record++) if (offsets[record] < 0) clearBit(present, record);
  return { column, selected: present };
}

function store(state: BatchState, values: Column, to: FieldTarget, selected?: Uint8Array): void {
  const { kernel, count } = state;
  const locator = new Locator(state);
  const field = locator.find(to, "receiver");
  const { column: target } = field;
  const pad = padOf(to.storage);
  const justified = to.storage.descriptor.justified === true;
  if (!field.shifts && !field.lengths && !hasShortRecord(state, endOf(to))) {
    const sender = mayOverlap(values, target) ? snapshot(state, values) : values;
    moveField(kernel, sender, target, count, pad, justified, selected);
    return;
  }
  const rows = denseColumn(new Uint8Array(count * target.length), target.length);
  moveField(kernel, values, rows, count, pad, justified);
  if (locator.scatter(rows, field, selected) > 0) locator.warnLacking(to.name, field, { selected, pastCount: true });
}

export function moveFields(
  state: BatchState,
  source: BatchState,
  [fromName, toName]: readonly string[],
  convert: Convert,
  where?: Selection,
): void {
  const { count, schema, warn } = state;
  if (source.count !== count)
    fail("INVALID_ARGUMENT", `the source has ${source.count} records, but this batch has ${count}`);
  if (source.schema.rules.page !== schema.rules.page) {
    fail(
      "CODE_PAGE_MISMATCH",
      `the source is in code page ${source.schema.rules.page.name}, and this batch in ${schema.rules.page.name}`,
    );
  }
  const ends = [fieldNamed(source.schema, fromName), fieldNamed(schema, toName)];
  const [from, to] = ends.some(({ raw }) => raw) ? ends.map(asRaw) : ends;
  requireSingle(from);
  requireSingle(to);
  const isBytes = movesBytes(from.storage, to.storage);
  if (!isBytes) withDetails({ item: to.name }, () => checkConversion(from.storage, to.storage));
  const chosen = selectionOf(state, where);
  if (count === 0) return;
  const { column, selected } = fetchSender({ ...source, warn }, from, to, chosen);
  if (isBytes) {
    store(state, swapsBytes(from.storage, to.storage) ? swapped(state, column) : column, to, selected);
    return;
  }
  const valid = selected ?? everyRecord(count);
  const values = withDetails({ item: to.name }, () => convert(state, column, from, to, valid));
  store(state, values, to, valid);
}
