// Calls the kernels that write keys and order them.

import { writeKeys as twinWriteKeys } from "../js/sort/keys.js";
import { sortKeys as twinSortKeys } from "../js/sort/radix.js";
import type { Column } from "../kernel.js";
import { BYTE_ORDER, constantColumn } from "../operands.js";
import type { KeyPart } from "../sort-family.js";
import { INSERTION_SORT_LIMIT } from "../tuning.js";
import { Arena, MAX_ARENA_BYTES } from "./arena.js";
import { isLong } from "./fill.js";
import type { Export } from "./module.js";
import { MODULE } from "./modules/sort-keys.generated.js";
import { type Operand, packFormat, runInBlocks } from "./staging.js";

function kernelsOf(arena: Arena): Record<"textKeys" | "binaryKeys" | "digitKeys" | "sortKeys", Export> {
  return arena.exportsOf(MODULE);
}

export function writeKeys(part: KeyPart, fields: Column, count: number, keys: Column): void {
  const { weights, format } = part;
  const { stride, length } = fields;
  const flip = part.descending ? 0xff : 0;
  const table = format ? packFormat(format) : weights;
  const operands: Operand[] = [
    [keys, "output"],
    [fields, "input"],
    [table && constantColumn(table), "input"],
  ];
  const ran = runInBlocks(operands, count, (core, size, [key, field, tableAt], arena) => {
    if (weights === BYTE_ORDER && !flip)
      core.copyFields(field, stride, key, keys.stride, length, size, 0, isLong(fields));
    else if (weights) kernelsOf(arena).textKeys(field, stride, length, size, tableAt, flip, key, keys.stride);
    else if (format) kernelsOf(arena).binaryKeys(field, stride, tableAt, size, flip, key, keys.stride);
    else kernelsOf(arena).digitKeys(field, stride, length, size, flip, key, keys.stride);
  });
  if (!ran) twinWriteKeys(part, fields, count, keys);
}

/** Touching fresh pages costs more than the sort, so the last workspace is kept until the collector wants it. */
let lastWorkspace: WeakRef<Arena> | undefined;

function workspace(size: number): Arena | undefined {
  const kept = lastWorkspace?.deref();
  if (kept && kept.bytes.length >= size) return kept;
  if (size > MAX_ARENA_BYTES) return undefined;
  try {
    const arena = new Arena(size);
    lastWorkspace = new WeakRef(arena);
    return arena;
  } catch {
    return undefined;
  }
}

export function sortKeys(width: number, count: number, write: (keys: Uint8Array) => void, order: Uint32Array): void {
  const items = 8 * Math.ceil((width * count) / 8);
  const spare = items + 8 * count;
  const counters = spare + 8 * count;
  const queue = counters + 1024;
  const arena = workspace(queue + 6 * count + 12);
  if (!arena) {
    twinSortKeys(width, count, write, order);
    return;
  }
  write(arena.bytes.subarray(0, width * count));
  kernelsOf(arena).sortKeys(0, width, count, items, spare, queue, counters, INSERTION_SORT_LIMIT);
  order.set(new Uint32Array(arena.memory.buffer, spare, count));
}
