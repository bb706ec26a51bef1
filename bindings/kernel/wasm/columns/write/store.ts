// Gives the kernels of assembly/columns/write/ their addresses.

import type { StoredField, TextField } from "../../../columns/write/fields.js";
import {
  type ByteValues,
  isContinuation,
  isNullValue,
  NOWHERE,
  type Places,
  placeAt,
  type StoredValues,
  type StoreKernel,
  type TextValues,
} from "../../../columns/write/store.js";
import { jsStore } from "../../../js/columns/write/store.js";
import { bytesOf, keptViewOf } from "../../../operands.js";
import { type Arena, homeOf, stagingArena } from "../../arena.js";
import type { Export, KernelModule } from "../../module.js";
import { MODULE as PLAIN } from "../../modules/columns-write.generated.js";
import { MODULE as DATES } from "../../modules/columns-write-dates.generated.js";
import { MODULE as EDITED } from "../../modules/columns-write-edited.generated.js";
import { MODULE as FLOATS } from "../../modules/columns-write-floats.generated.js";
import { powersOfTen } from "../../powers-of-ten.js";
import { packWords, viewAt } from "../../staging.js";
import { packedField } from "./pack.js";

/** Values that one call takes: a multiple of 8, so that each call's bitmap starts at a whole byte. */
const BLOCK_VALUES = 4096;
/** Fewer, where their rows in scratch space would take more than this. */
const ROWS_BYTES = 256 * 1024;
const CHECKED_WINDOW_BYTES = 64 * 1024;
/** The kernels read this far before and after a text. */
const MARGIN_BYTES = 128;
const DIGIT_BYTES = 64;
/** The most that any kernel keeps in its room, which is what alphabet.ts does. */
const ROOM_BYTES = 5 * 1024;
/** In the order of their numbers in assembly/columns/write/run.ts. */
const KINDS: readonly StoredValues["kind"][] = [
  "text",
  "bytes",
  "integer",
  "double",
  "bool",
  "date",
  "time",
  "timestamp",
];

/** The address of `length` bytes from `start` in an array: their own in this arena, and else that of a copy. */
function addressOf(arena: Arena, array: ArrayBufferView | undefined, start: number, length: number): number {
  if (!array) return 0;
  const part = new Uint8Array(array.buffer, array.byteOffset + start, length);
  return part.byteOffset >= MARGIN_BYTES && arena.holds(part) ? part.byteOffset : arena.place(part);
}

/** The address that `starts` count from. Precondition: text from outside the arena lies in order, as Arrow's does. */
function textAddress(arena: Arena, { bytes, starts, ends }: TextValues | ByteValues, first: number, count: number) {
  if (bytes.byteOffset >= MARGIN_BYTES && arena.holds(bytes)) return bytes.byteOffset;
  const start = starts[first];
  const address = arena.place(viewAt(bytes, start, ends[first + count - 1] - start));
  arena.reserve(MARGIN_BYTES);
  return address - start;
}

/** The place of each word of a `Run`. */
const WORD = {
  count: 0,
  values: 1,
  starts: 2,
  ends: 3,
  validity: 4,
  target: 5,
  stride: 6,
  positions: 7,
  leftovers: 8,
  digitsEnd: 9,
  room: 10,
  kind: 11,
  width: 12,
  isUnsigned: 13,
  scale: 14,
  mark: 15,
  mostFraction: 16,
  table: 17,
} as const;
const RUN_WORDS = 18;
const NONE_LEFT = /* @__PURE__ */ new Uint32Array(0);
const VALUE_BYTES = { bool: 1 / 8, date: 4, time: 4, double: 8, timestamp: 8 };

/** The module and the name of the kernel. */
function kernelOf({ kind }: StoredValues, field: StoredField): [KernelModule, string] {
  switch (field.kind) {
    case "text":
      return [PLAIN, "storeText"];
    case "bytes":
      return [PLAIN, "storeBytes"];
    case "indicator":
      return [PLAIN, "storeIndicators"];
    case "number":
      return [PLAIN, kind === "text" ? "storeNumberText" : kind === "integer" ? "storeIntegers" : "storeDoubles"];
    case "float":
      return [FLOATS, "storeFloats"];
    case "mantissa":
      return [FLOATS, "storeMantissas"];
    case "date":
      return [DATES, "storeDates"];
    case "edited":
      return [EDITED, "storeEdited"];
  }
}

function tableAddress(arena: Arena, field: StoredField): number {
  if (field.kind === "text") return arena.place(bytesOf(field.table.entries));
  return field.kind === "float" || field.kind === "mantissa" ? arena.place(powersOfTen()) : 0;
}

/** Some values of a column, with addresses in an arena. Making one frees its scratch space. */
class Block {
  private readonly run: Uint32Array;

  constructor(
    private readonly arena: Arena,
    private readonly values: StoredValues,
    validity: Uint8Array | undefined,
    first: number,
    readonly count: number,
  ) {
    arena.reset();
    const run = new Uint32Array(arena.bytes.buffer, arena.reserve(4 * RUN_WORDS), RUN_WORDS).fill(0);
    this.run = run;
    run[WORD.count] = count;
    run[WORD.validity] = addressOf(arena, validity, first / 8, Math.ceil(count / 8));
    run[WORD.digitsEnd] = arena.reserve(DIGIT_BYTES) + DIGIT_BYTES;
    run[WORD.room] = arena.reserve(ROOM_BYTES);
    run[WORD.kind] = KINDS.indexOf(values.kind);
    if (values.kind === "text" || values.kind === "bytes") {
      const { starts, ends } = values;
      // Arrow's offsets are both, and are copied once.
      const isShared = starts.buffer === ends.buffer && ends.byteOffset === starts.byteOffset + 4;
      run[WORD.values] = textAddress(arena, values, first, count);
      run[WORD.starts] = addressOf(arena, starts, 4 * first, 4 * (count + Number(isShared)));
      run[WORD.ends] = isShared ? run[WORD.starts] + 4 : addressOf(arena, ends, 4 * first, 4 * count);
    } else {
      const width = values.kind === "integer" ? values.width : VALUE_BYTES[values.kind];
      run[WORD.values] = addressOf(arena, values.bytes, width * first, Math.ceil(width * count));
      run[WORD.width] = values.kind === "double" && values.wereShort ? 4 : width;
    }
    if (values.kind === "integer")
      [run[WORD.isUnsigned], run[WORD.scale]] = [Number(values.isUnsigned ?? 0), values.scale];
    if (values.kind === "text") [run[WORD.mark], run[WORD.mostFraction]] = [values.mark, values.mostFraction];
  }

  /** The indexes that are left over, in scratch space; or nothing if that is too small. */
  store(field: StoredField, target: number, stride: number, positions = 0): Uint32Array | undefined {
    const { arena, values, count, run } = this;
    let rows = 0;
    if (field.kind === "edited") {
      const { length } = field.row;
      const start = arena.reserve(count * length + MARGIN_BYTES);
      const left = this.store(field.row, start, length);
      if (!left) return undefined;
      rows = arena.place(packWords([start, length, left.byteOffset, left.byteOffset + left.byteLength]));
    }
    run[WORD.target] = target;
    run[WORD.stride] = stride;
    run[WORD.positions] = positions;
    run[WORD.leftovers] = arena.reserve(4 * count);
    run[WORD.table] = tableAddress(arena, field);
    const format = arena.place(packedField(field));
    if (arena.overflowed) return undefined;
    const [module, name] = kernelOf(values, field);
    const left = arena.exportsOf<Record<string, Export>>(module)[name](run.byteOffset, format, rows);
    return left > 0 ? new Uint32Array(run.buffer, run[WORD.leftovers], left) : NONE_LEFT;
  }
}

function blockValues({ kind, length }: StoredField, hasRows: boolean): number {
  return hasRows || kind === "edited" ? Math.max(8, Math.min(BLOCK_VALUES, (ROWS_BYTES / length) & ~7)) : BLOCK_VALUES;
}

function storeInPlace(arena: Arena, block: Block, field: StoredField, places: Places): Uint32Array | undefined {
  const { bytes, offset, stride, positions, first } = places;
  const target = bytes.byteOffset + offset + (positions ? 0 : first * stride);
  return block.store(field, target, stride, addressOf(arena, positions, 4 * first, 4 * block.count));
}

/** For records outside linear memory: the values are stored in rows, which are then copied to their fields. */
function storeByRows(
  arena: Arena,
  block: Block,
  field: StoredField,
  places: Places,
  isNull: (index: number) => boolean,
) {
  const { length } = field;
  const { bytes, first, end } = places;
  const rows = arena.reserve(block.count * length);
  const left = block.store(field, rows, length);
  if (!left) return undefined;
  const { memory } = arena;
  const [source, target] = [keptViewOf(memory), keptViewOf(bytes)];
  for (let index = first, from = rows; index < end; index++, from += length) {
    const to = placeAt(places, index);
    if (to === NOWHERE || isNull(index)) continue;
    let done = 0;
    for (; done + 4 <= length; done += 4) target.setInt32(to + done, source.getInt32(from + done, true), true);
    for (; done < length; done++) bytes[to + done] = memory[from + done];
  }
  return left.filter((index) => placeAt(places, first + index) !== NOWHERE);
}

function countWide(bytes: Uint8Array, field: TextField): number {
  const arena = stagingArena();
  arena.reset();
  const [format, table] = [arena.place(packedField(field)), tableAddress(arena, field)];
  const text = arena.reserve(CHECKED_WINDOW_BYTES);
  let count = 0;
  for (let start = 0, end = 0; start < bytes.length; start = end) {
    end = Math.min(bytes.length, start + CHECKED_WINDOW_BYTES);
    for (let back = 0; back < 3 && isContinuation(bytes[end]); back++) end--;
    arena.memory.set(viewAt(bytes, start, end - start), text);
    const found = arena.exportsOf<Record<"countWide", Export>>(PLAIN).countWide(text, end - start, format, table);
    if (found < 0) return found;
    count += found;
  }
  return count;
}

export const simdStore: StoreKernel = {
  store(values, validity, field, places, leftOver) {
    const { bytes, offset, stride, positions } = places;
    const home = homeOf(bytes);
    const arena = home ?? stagingArena();
    const size = blockValues(field, !home);
    const isNull = (index: number): boolean => isNullValue(values, validity, index);
    for (let first = places.first; first < places.end; first += size) {
      const end = Math.min(places.end, first + size);
      const part = { bytes, offset, stride, positions, first, end };
      const block = new Block(arena, values, validity, first, end - first);
      const left = home ? storeInPlace(arena, block, field, part) : storeByRows(arena, block, field, part, isNull);
      // The leftovers are copied, since whoever is given them may use scratch space too.
      if (!left) jsStore.store(values, validity, field, part, leftOver);
      else if (left.length > 0) for (const index of left.slice()) leftOver(first + index);
    }
  },
  countWide,
};
