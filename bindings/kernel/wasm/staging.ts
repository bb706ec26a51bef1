// Gives a kernel the addresses of its operands, copying in and out those that lie outside its memory.

import type { Column, NumberFormat, Varying } from "../kernel.js";
import { SPARSE_GAP_BYTES, UNCACHED_BYTES, WINDOW_BYTES } from "../tuning.js";
import { type Arena, homeOf, stagingArena } from "./arena.js";
import type { Kernels } from "./core.js";

/** A column and what the kernel does with it. An output is written whole; an update is read and written. */
export type Operand = readonly [column: Column | undefined, use: "input" | "output" | "update"];

/** A bitmap, as a column of an eighth of a byte a record. */
export function bitColumn(bytes: Uint8Array | undefined): Column | undefined {
  return bytes && { bytes, offset: 0, stride: 1 / 8, length: 1 };
}

const NO_BYTES = /* @__PURE__ */ new Uint8Array(0);

/** Scratch space for the kernel's own use. */
export function workSpace(length: number): Operand {
  return [{ bytes: NO_BYTES, offset: 0, stride: 0, length }, "output"];
}

function spanOf(column: Column, count: number): number {
  return Math.floor((count - 1) * column.stride) + column.length;
}

/** Writing a window back would rewrite the bytes between fields, which another thread may own. */
function isWorthStaging(column: Column, use: Operand[1]): boolean {
  return column.stride - column.length <= (use === "input" ? SPARSE_GAP_BYTES : 0);
}

/** Makes the kernel calls for `count` records, given one address for each operand (0 for a missing one). */
export type BlockCall = (kernels: Kernels, count: number, addresses: readonly number[], arena: Arena) => void;

/** Where the work is done, and which operands must be copied there. */
interface Staging {
  readonly arena: Arena;
  readonly isStaged: readonly boolean[];
  /** Records at a time. */
  readonly block: number;
}

function stagingOf(operands: readonly Operand[], count: number): Staging | undefined {
  let home: Arena | undefined;
  let block = count;
  const isStaged = operands.map(() => false);
  for (let index = 0; index < operands.length; index++) {
    const [column, use] = operands[index];
    if (!column || column.stride === 0) continue;
    const own = homeOf(column.bytes);
    home ??= own;
    if (own && own === home) continue;
    if (!isWorthStaging(column, use)) return undefined;
    isStaged[index] = true;
    // Whole bytes of any bitmap.
    block = Math.min(block, Math.max(8, Math.floor(WINDOW_BYTES / column.stride) & ~7));
  }
  return { arena: home ?? stagingArena(), isStaged, block };
}

/** Each task has a work space of its own. */
function firstAddresses(operands: readonly Operand[], { arena, isStaged, block }: Staging, tasks: number): number[] {
  arena.reset();
  return operands.map(([column], index) => {
    if (!column) return 0;
    if (column.bytes === NO_BYTES) return arena.reserve(tasks * wholeLines(column.length));
    if (column.stride === 0) return arena.place(viewAt(column.bytes, column.offset, column.length));
    return isStaged[index] ? arena.reserve(spanOf(column, block)) : column.bytes.byteOffset + column.offset;
  });
}

function wholeLines(length: number): number {
  return 64 * Math.ceil(length / 64);
}

/** Tasks start at a whole byte of any bitmap, so that no two write the same byte. */
function shareBlock(
  arena: Arena,
  operands: readonly Operand[],
  addresses: readonly number[],
  count: number,
  tasks: number,
  call: BlockCall,
): void {
  const share = 8 * Math.ceil(count / tasks / 8);
  arena.share(Math.ceil(count / share), (kernels, task) => {
    const own = operands.map(([column], index) => {
      if (!column) return 0;
      return addresses[index] + task * (column.bytes === NO_BYTES ? wholeLines(column.length) : share * column.stride);
    });
    call(kernels, Math.min(share, count - task * share), own, arena);
  });
}

function run(operands: readonly Operand[], count: number, call: BlockCall, mayShare: boolean): boolean {
  const staging = stagingOf(operands, count);
  if (!staging) return false;
  if (count === 0) return true;
  const { arena, isStaged, block } = staging;
  const tasks = mayShare ? arena.tasksFor(block * (operands[0][0]?.stride ?? 0)) : 1;
  const addresses = firstAddresses(operands, staging, tasks);
  if (arena.overflowed) return false;

  for (let first = 0; first < count; first += block) {
    const size = Math.min(block, count - first);
    for (let index = 0; index < operands.length; index++) {
      const [column, use] = operands[index];
      if (!column || !isStaged[index] || use === "output") continue;
      const window = viewAt(column.bytes, column.offset + first * column.stride, spanOf(column, size));
      arena.memory.set(window, addresses[index]);
    }
    if (tasks > 1) shareBlock(arena, operands, addresses, size, tasks, call);
    else call(arena.kernels, size, addresses, arena);
    for (let index = 0; index < operands.length; index++) {
      const [column, use] = operands[index];
      if (!column) continue;
      if (!isStaged[index]) addresses[index] += block * column.stride;
      else if (use !== "input") {
        column.bytes.set(arena.view(addresses[index], spanOf(column, size)), column.offset + first * column.stride);
      }
    }
  }
  return true;
}

/**
 * Runs a kernel over `count` records, on the calling thread.
 *
 * Operands in the chosen arena are used in place. The others pass through scratch space a window at a time. Returns
 * false, with nothing written, when that would not pay or not fit: the JS twin then works on them where they are.
 */
export function runInBlocks(operands: readonly Operand[], count: number, call: BlockCall): boolean {
  return run(operands, count, call, false);
}

/**
 * The same, on all the threads of a pooled arena. The first operand is the records. `call` may use only the kernels
 * that it is given, and not what they return.
 */
export function runShared(operands: readonly Operand[], count: number, call: BlockCall): boolean {
  return run(operands, count, call, true);
}

/** Records at a time that `inRuns` brings into the cache. */
const PREFETCHED_RECORDS = 256;

/**
 * Runs a kernel that does much with each field. Its loop would overlap few cache misses, so in memory that is too large
 * for the cache each run of fields is first touched by one that does nothing else.
 */
export function inRuns(
  { bytes, kernels }: Arena,
  address: number,
  { stride, length }: Column,
  count: number,
  call: (field: number, first: number, count: number) => void,
): void {
  const isUncached = bytes.length >= UNCACHED_BYTES;
  const run = isUncached ? PREFETCHED_RECORDS : count;
  for (let first = 0; first < count; first += run) {
    const [field, size] = [address + first * stride, Math.min(run, count - first)];
    if (isUncached) kernels.prefetch(field, stride, size, Math.max(15, length - 1));
    call(field, first, size);
  }
}

/** As `subarray`, which is several times slower on a Buffer. */
export function viewAt(bytes: Uint8Array, start: number, length: number): Uint8Array {
  return length === bytes.length ? bytes : new Uint8Array(bytes.buffer, bytes.byteOffset + start, length);
}

const packedFormats = new WeakMap<NumberFormat, Uint8Array>();

/** A format as the `NumberFormat` of assembly/number.ts. */
export function packFormat(format: NumberFormat): Uint8Array {
  let packed = packedFormats.get(format);
  if (!packed) {
    const { kind, length, digitsAt, digitBytes, step, signAt, signDigit, zero, signed, littleEndian } = format;
    const words = [kind, length, digitsAt, digitBytes, step, signAt, signDigit, zero, +signed, +littleEndian];
    packed = packPlan(words, format.signs);
    packedFormats.set(format, packed);
  }
  return packed;
}

/** As the `Varying` of assembly/varying.ts. */
export function packVarying(varying: Varying | undefined): number {
  return varying ? 4 * varying.prefix + 2 * +varying.littleEndian + varying.unit - 1 : 0;
}

/** Words, and then up to two tables. */
export function packPlan(words: readonly number[], first: Uint8Array, second: Uint8Array = NO_BYTES): Uint8Array {
  const packed = new Uint8Array(4 * words.length + first.length + second.length);
  packed.set(packWords(words));
  packed.set(first, 4 * words.length);
  packed.set(second, packed.length - second.length);
  return packed;
}

/** Linear memory is little-endian on every host. */
export function packWords(words: readonly number[]): Uint8Array {
  const view = new DataView(new ArrayBuffer(4 * words.length));
  for (let index = 0; index < words.length; index++) view.setUint32(4 * index, words[index], true);
  return new Uint8Array(view.buffer);
}
