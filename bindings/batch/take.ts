// Copies some of a batch's records.

import { allocateBytes, kernelFor } from "../kernel/backend.js";
import type { Backend, Kernel } from "../kernel/kernel.js";
import { hasBit } from "../kernel/operands.js";
import { checkIndex } from "./record-index.js";
import type { BatchState } from "./state.js";
import { type Selection, selectionOf } from "./where.js";

/** A runtime has room for some thousands of linear memories, and its collector slows with each. A small copy gets none. */
const OWN_MEMORY_BYTES = 1024 * 1024;

function memoryFor(size: number, backend: Backend): { bytes: Uint8Array; kernel: Kernel } {
  const choice = backend === "js" ? "js" : "auto";
  return size < OWN_MEMORY_BYTES
    ? { bytes: new Uint8Array(size), kernel: kernelFor(choice) }
    : allocateBytes(size, choice);
}

function indexesOf(state: BatchState, which?: Selection | Uint32Array): Uint32Array {
  if (ArrayBuffer.isView(which) && which.BYTES_PER_ELEMENT === 4) return which as Uint32Array;
  const selected = selectionOf(state, which as Selection | undefined);
  const indexes = new Uint32Array(selected ? state.kernel.countBits(selected) : state.count);
  for (let index = 0, at = 0; at < indexes.length; index++)
    if (!selected || hasBit(selected, index)) indexes[at++] = index;
  return indexes;
}

export function take(state: BatchState, which?: Selection | Uint32Array): Omit<BatchState, "warn"> {
  const { schema, stride, lengths } = state;
  const indexes = indexesOf(state, which);
  const { bytes, kernel } = memoryFor(indexes.length * stride, state.kernel.backend);
  for (let at = 0; at < indexes.length; ) {
    const first = checkIndex(state, indexes[at]);
    let run = 1;
    while (indexes[at + run] === first + run && first + run < state.count) run++;
    bytes.set(state.bytes.subarray(first * stride, (first + run) * stride), at * stride);
    at += run;
  }
  return {
    schema,
    kernel,
    bytes,
    stride,
    count: indexes.length,
    lengths: lengths && indexes.map((index) => lengths[index]),
  };
}
