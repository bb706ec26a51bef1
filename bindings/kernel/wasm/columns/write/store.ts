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

/** The words of a `Run` from `values` to `ends`. */
function valueAddresses(arena: Arena, values: StoredValues, first: number, count: number): number[] {
  if (values.kind === "text" || values.kind === "bytes") {
    const { starts, ends } = values;
    // Arrow's offsets are both, and are copied once.
    const isShared = starts.buffer === ends.buffer && ends.byteOffset === starts.byteOffset + 4;
    const startsAt = addressOf(arena, starts, 4 * first, 4 * (count + Number(isShared)));
    const endsAt = isShared ? startsAt + 4 : addressOf(arena, ends, 4 * first, 4 * count);
    return [textAddress(arena, values, first, count), startsAt, endsAt];
  }
  const width =
    values.kind === "integer" ? values.width : { bool: 1 / 8, date: 4, time: 4, double: 8, timestamp: 8 }[values.kind];
  return [addressOf(arena, values.bytes, width * first, Math.ceil(width * count)), 0, 0];
}

/** The words of a `Run` from `kind` to `mostFraction`. */
function valueWords(values: StoredValues): number[] {
  const kind = KINDS.indexOf(values.kind);
  if (values.kind === "text") return [kind, 0, 0, 0, values.mark, values.mostFraction];
  if (values.kind === "integer") return [kind, values.width, Number(values.isUnsigned ?? 0), values.scale, 0, 0];
  return [kind, values.kind === "double" && values.wereShort ? 4 : 8, 0, 0, 0, 0];
}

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

/** The words of a `Run` from `target` to `positions`. */
type Target = readonly [target: number, stride: number, positions: number];

/** Some values of a column, with addresses in an arena. Making one frees its scratch space. */
class Block {
  private readonly source: number[];
  private readonly rooms: number[];

  constructor(
    private readonly arena: Arena,
    private readonly values: StoredValues,
    validity: Uint8Array | undefined,
    first: number,
    readonly count: number,
  ) {
    arena.reset();
    this.rooms = [arena.reserve(DIGIT_BYTES) + DIGIT_BYTES, arena.reserve(ROOM_BYTES)];
    const addresses = valueAddresses(arena, values, first, count);
    this.source = [count, ...addresses, addressOf(arena, validity, first / 8, Math.ceil(count / 8))];
  }

  /** The indexes that are left over, in scratch space; or nothing if that is too small. */
  store(field: StoredField, target: Target): Uint32Array | undefined {
    const { arena, values, count } = this;
    let rows = 0;
    if (field.kind === "edited") {
      const { length } = field.row;
      const start = arena.reserve(count * length + MARGIN_BYTES);
      const left = this.store(field.row, [start, length, 0]);
      if (!left) return undefined;
      rows = arena.place(packWords([start, length, left.byteOffset, left.byteOffset + left.byteLength]));
    }
    const leftovers = arena.reserve(4 * count);
    const words = [
      ...this.source,
      ...target,
      leftovers,
      ...this.rooms,
      ...valueWords(values),
      tableAddress(arena, field),
    ];
    const run = arena.reserve(4 * words.length);
    const format = arena.place(packedField(field));
    if (arena.overflowed) return undefined;
    new Uint32Array(arena.memory.buffer, run, words.length).set(words);
    const [module, name] = kernelOf(values, field);
    const left = arena.exportsOf<Record<string, Export>>(module)[name](run, format, rows);
    return new Uint32Array(arena.memory.buffer, leftovers, left);
  }
}

function blockValues({ kind, length }: StoredField, hasRows: boolean): number {
  return hasRows || kind === "edited" ? Math.max(8, Math.min(BLOCK_VALUES, (ROWS_BYTES / length) & ~7)) : BLOCK_VALUES;
}

function storeInPlace(arena: Arena, block: Block, field: StoredField, places: Places): Uint32Array | undefined {
  const { bytes, offset, stride, positions, first } = places;
  const target = bytes.byteOffset + offset + (positions ? 0 : first * stride);
  return block.store(field, [target, stride, addressOf(arena, positions, 4 * first, 4 * block.count)]);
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
  const left = block.store(field, [rows, length, 0]);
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
    const home = homeOf(places.bytes);
    const arena = home ?? stagingArena();
    const size = blockValues(field, !home);
    const isNull = (index: number): boolean => isNullValue(values, validity, index);
    for (let first = places.first; first < places.end; first += size) {
      const part = { ...places, first, end: Math.min(places.end, first + size) };
      const block = new Block(arena, values, validity, first, part.end - first);
      const left = home ? storeInPlace(arena, block, field, part) : storeByRows(arena, block, field, part, isNull);
      // Copied, since whoever is given the leftovers may use scratch space too.
      if (left) for (const index of left.slice()) leftOver(first + index);
      else jsStore.store(values, validity, field, part, leftOver);
    }
  },
  countWide,
};
