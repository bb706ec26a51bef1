// Converts a column of one item to another on the kernels: it is read as text, cut as a MOVE cuts it, and stored.

import { storedFieldOf } from "../../batch/stored/stored-field.js";
import { textField } from "../../batch/stored/text-field.js";
import { isNumeric, isSigned, type Storage, takesNumbers } from "../../items/storage.js";
import { kernelsFor } from "../../kernel/backend.js";
import {
  allocateWords,
  type FieldReader,
  type Items,
  NULL,
  SPARE_DIGIT,
  type ValueField,
} from "../../kernel/columns/read.js";
import { READ_KERNELS } from "../../kernel/columns/read-family.js";
import { STORE_KERNELS } from "../../kernel/columns/write/family.js";
import { DOUBLE_BYTE, MIXED, SINGLE_BYTE, type StoredField, UTF_16 } from "../../kernel/columns/write/fields.js";
import { hasKernel, type IntegerValues, type StoredValues } from "../../kernel/columns/write/store.js";
import type { Column, Kernel } from "../../kernel/kernel.js";
import {
  ANY_PLACES,
  BYTES,
  CHARACTERS,
  CODE_POINTS,
  LEFT_OVER,
  type MovedValues,
  type NumberReceiver,
  SIGN,
  type TextReceiver,
  UTF_16_UNITS,
} from "../../kernel/move.js";
import { MOVE_KERNELS } from "../../kernel/move-family.js";
import { denseColumn } from "../../kernel/operands.js";
import { PROJECTED_RECORDS, SLOT_BYTES } from "../../kernel/tuning.js";
import { dataSize } from "../../rules/store/text.js";
import { mostBytesOf, valueBytesOf, valueFieldOf } from "../leaf-column.js";
import { type LeafShape, leafShapeOf } from "../leaf-type.js";

const AS_TEXT = { trims: false, asText: true };
const CHARACTERS_SHAPE: LeafShape = { valueKind: "text", type: "utf8", precision: 0, scale: 0 };
const POINT = 0x2e;
/** Room for the buffers' alignment, and for what kernels write past their ends. */
const SPARE_BYTES = 4096;

function numberReceiver(from: Storage, to: Storage): NumberReceiver {
  const { descriptor, digits, scale, rules } = to;
  const isText = !isNumeric(from);
  const isFloat = to.float !== undefined || descriptor.type === "external-float";
  if (isFloat) return { kind: "number", whole: ANY_PLACES, scale: ANY_PLACES, negative: 0, isText };
  // What a binary item makes of a number that it cannot hold is left to the rules, unless its digits are its limit.
  const isBinary = descriptor.type === "binary";
  const mayWrap = isBinary && rules.quirks?.wrapsAt64Bits && !(from.integer && from.digits - from.scale + scale < 19);
  const unsigned = isBinary && rules.wrapsNegativeIn.length > 0 ? LEFT_OVER : SIGN;
  const whole = descriptor.fullRange || mayWrap ? ANY_PLACES : digits - scale;
  return { kind: "number", whole, scale, negative: isSigned(to) ? 0 : unsigned, isText };
}

/** Where a character's size depends on its neighbours, nothing is cut here, and what does not fit is left over. */
function textReceiver(from: Storage, to: Storage): TextReceiver {
  const { encoding, justified, capacity, unit } = textField(to);
  const isCut = encoding !== MIXED && encoding !== DOUBLE_BYTE;
  const countsCharacters = encoding === SINGLE_BYTE || to.descriptor.characters !== undefined;
  return {
    kind: "text",
    room: isCut ? (to.picture ? dataSize(to) / unit : capacity) : 2 ** 30,
    measure: countsCharacters ? CODE_POINTS : encoding === UTF_16 ? UTF_16_UNITS : BYTES,
    justified,
    isNumber: isNumeric(from),
    // The rules refuse a character that the page lacks even there, and editing may split a surrogate pair.
    foreign: (encoding === SINGLE_BYTE ? from.charset !== to.charset : to.picture) ? LEFT_OVER : CHARACTERS,
  };
}

/** The digits that an integer has as text: those of its PICTURE, with a zero for each P where the dialect moves those. */
export function digitsAsText({ descriptor, scale, rules }: Storage): number {
  return (descriptor.digits ?? 0) - (rules.movesScalingAsZeros ? scale : 0);
}

/** The sender as the receiver sees it. */
export function asSender(from: Storage, to: Storage): Storage {
  const dropsScaling = from.integer && !takesNumbers(to) && !from.rules.movesScalingAsZeros;
  return dropsScaling ? { ...from, scale: 0 } : from;
}

/** Whether the kernels know the receiver. An indicator warns of each odd value, which only the rules can tell. */
export function isConvertible(to: Storage): boolean {
  return storedFieldOf(to) !== undefined && to.descriptor.type !== "indicator";
}

const INTEGER_BYTES = 16;

/** How a number is read as an integer, if its PICTURE leaves the receiver nothing to cut. */
function integersFor(
  leaf: LeafShape & { readonly storage: Storage; readonly offset: number },
  receiver: NumberReceiver | TextReceiver,
  stored: StoredField,
): { field: ValueField; values: IntegerValues } | undefined {
  const { integer, digits, scale } = leaf.storage;
  if (!integer || receiver.kind !== "number") return undefined;
  if (digits - scale > receiver.whole || scale > receiver.scale || (receiver.negative && isSigned(leaf.storage)))
    return undefined;
  const width = valueBytesOf(leaf, {});
  if (width !== 4 && width !== 8 && width !== INTEGER_BYTES) return undefined;
  const values: IntegerValues = { kind: "integer", bytes: new Uint8Array(0), width, scale: leaf.scale };
  return hasKernel(values, stored) ? { field: valueFieldOf(leaf, 0, { trims: false }), values } : undefined;
}

export class Converter {
  /** The records that one call takes: a multiple of 8. */
  readonly capacity: number;
  /** For each record of the last call, what its value lost, or why it was not stored. */
  readonly losses: Uint8Array;
  private readonly fields: Column;
  private readonly rows: Column;
  private readonly items: Items;
  private readonly moved: MovedValues;
  private readonly read: FieldReader;
  private readonly receiver: NumberReceiver | TextReceiver;
  private readonly stored: StoredField;
  /** A short cut where the receiver has a place for every digit: the values pass as integers, and nothing is cut. */
  private readonly whole?: { readonly read: FieldReader; readonly values: IntegerValues };

  constructor(
    readonly from: Storage,
    readonly to: Storage,
    readonly kernel: Kernel,
  ) {
    const storage = asSender(from, to);
    const leaf = { ...(isNumeric(from) ? leafShapeOf(storage) : CHARACTERS_SHAPE), storage, offset: 0 };
    let field: ValueField = valueFieldOf(leaf, 0, AS_TEXT);
    if (field.kind === "number" && !takesNumbers(to))
      field = { ...field, wholeDigits: Math.max(1, digitsAsText(from)) };
    this.receiver = takesNumbers(to) ? numberReceiver(from, to) : textReceiver(from, to);
    this.stored = storedFieldOf(to) as StoredField;
    const [length, rowLength] = [from.descriptor.length, to.descriptor.length];
    const textBytes =
      mostBytesOf(leaf, AS_TEXT) + (from.integer ? digitsAsText(from) + from.digits + INTEGER_BYTES : 0);
    const count = Math.max(8, Math.min(PROJECTED_RECORDS, SLOT_BYTES / (length + rowLength + textBytes)) & ~7);
    const others = count * (textBytes + rowLength + 24) + SPARE_BYTES;
    const integers = integersFor(leaf, this.receiver, this.stored);
    const fields = integers ? [field, integers.field] : [field];
    const workspace = kernelsFor(READ_KERNELS, kernel.backend).workspace(count * length, fields, others);
    const [starts, ends, offsets, cutStarts, cutEnds] = [0, 0, 1, 0, 0].map((more) =>
      allocateWords(workspace, count + more),
    );
    const [flags, losses, selected, values, rows] = [1, 1, 1 / 8, textBytes, rowLength].map((size) =>
      workspace.allocate(count * size),
    );
    this.capacity = count;
    this.losses = losses;
    this.fields = denseColumn(workspace.records, length);
    this.rows = denseColumn(rows, rowLength);
    this.items = { count, starts, ends };
    starts.set(starts.map((_, index) => index * length));
    ends.set(starts.map((start) => start + length));
    this.moved = { flags, values, offsets, selected, starts: cutStarts, ends: cutEnds, losses };
    this.read = workspace.reader(field, this.moved);
    this.whole = integers && {
      read: workspace.reader(integers.field, this.moved),
      values: { ...integers.values, bytes: values },
    };
  }

  /** Writes the row of each selected record that is stored, and anything in the others. Returns whether any has a loss. */
  convert(source: Column, count: number, selected: Uint8Array, target: Column): boolean {
    const { kernel, moved, rows, losses } = this;
    // Gathered beside the records, since a kernel sees one memory.
    const gathered = denseColumn(kernel.borrowRows(source.bytes, count * source.length, 2), source.length);
    kernel.copyField(source, gathered, count);
    this.fields.bytes.set(gathered.bytes);
    this.items.count = count;
    const { whole } = this;
    let values: StoredValues;
    let seen = 0;
    if (whole && kernel.countBits(selected) === count && !(whole.read(this.items) & (NULL | SPARE_DIGIT))) {
      values = whole.values;
      losses.fill(0);
    } else {
      moved.selected.set(selected);
      this.read(this.items);
      seen = kernelsFor(MOVE_KERNELS, kernel.backend)(moved, count, this.receiver);
      const { values: bytes, starts, ends } = moved;
      values = { kind: "text", bytes, starts, ends, mark: POINT, mostFraction: ANY_PLACES };
    }
    const leftOver = (index: number): void => {
      losses[index] = LEFT_OVER;
      seen = LEFT_OVER;
    };
    kernelsFor(STORE_KERNELS, kernel.backend).store(
      values,
      undefined,
      this.stored,
      { ...rows, first: 0, end: count },
      leftOver,
    );
    target.bytes.set(rows.bytes.subarray(0, count * rows.length), target.offset);
    return seen !== 0;
  }
}
