// Calls the kernels of assembly/fill/.

import * as twin from "../js/fill.js";
import type { Column, Varying } from "../kernel.js";
import { constantColumn, isUniform } from "../operands.js";
import { repeated, replicate as replicateNatively } from "../single/repeat.js";
import { FEW_BYTES, NATIVE_COPY_BYTES, REPLICATE_BLOCK_BYTES, VECTOR_STORE_BYTES, WINDOW_BYTES } from "../tuning.js";
import { type Arena, homeOf } from "./arena.js";
import type { Kernels } from "./core.js";
import { bitColumn, inRuns, type Operand, packVarying, runInBlocks, runShared } from "./staging.js";

export function replicate(bytes: Uint8Array, offset: number, length: number, pattern: Uint8Array): void {
  const arena = length > pattern.length ? homeOf(bytes) : undefined;
  if (!arena) {
    replicateNatively(bytes, offset, length, pattern);
    return;
  }
  const start = bytes.byteOffset + offset;
  const isUncached = length >= VECTOR_STORE_BYTES;
  const tasks = arena.tasksFor(length);
  if (tasks === 1) {
    replicateAt(arena, arena.kernels, start, length, pattern, isUncached);
    return;
  }
  const share = Math.ceil(length / tasks / pattern.length) * pattern.length;
  arena.share(Math.ceil(length / share), (kernels, task) => {
    const size = Math.min(share, length - task * share);
    const head = size < pattern.length ? pattern.subarray(0, size) : pattern;
    replicateAt(arena, kernels, start + task * share, size, head, isUncached);
  });
}

function replicateAt(
  arena: Arena,
  kernels: Kernels,
  address: number,
  length: number,
  pattern: Uint8Array,
  isUncached: boolean,
): void {
  if (isUniform(pattern)) {
    kernels.fillBytes(address, length, pattern[0]);
    return;
  }
  arena.memory.set(pattern, address);
  kernels.replicate(address, length, pattern.length, REPLICATE_BLOCK_BYTES, Number(isUncached));
}

export function prepareReplicate(bytes: Uint8Array, pattern: Uint8Array): () => void {
  const arena = homeOf(bytes);
  const { byteOffset, length } = bytes;
  if (!arena) return twin.prepareReplicate(bytes, pattern);
  if (length > FEW_BYTES || length < pattern.length) return () => replicate(bytes, 0, length, pattern);
  const extend = arena.kernels.replicate;
  return () => {
    bytes.set(pattern);
    extend(byteOffset, length, pattern.length, REPLICATE_BLOCK_BYTES, 0);
  };
}

export function isLong({ length }: Column): number {
  return Number(length >= NATIVE_COPY_BYTES);
}

/** The target's arena, cleared, if nothing need be staged or shared, so that one plain call will do. */
function directArena({ bytes, stride, length }: Column, count: number): Arena | undefined {
  const arena = homeOf(bytes);
  if (!arena || count === 0 || length > WINDOW_BYTES || arena.tasksFor(count * stride) > 1) return undefined;
  arena.reset();
  return arena;
}

export function fillField(target: Column, count: number, pattern: Uint8Array, selected?: Uint8Array): void {
  const { bytes, offset, stride, length } = target;
  const image = repeated(pattern, length);
  const arena = selected ? undefined : directArena(target, count);
  if (arena) {
    arena.kernels.copyFields(
      arena.place(image),
      0,
      bytes.byteOffset + offset,
      stride,
      length,
      count,
      0,
      isLong(target),
    );
  } else if (homeOf(bytes)) copyField(constantColumn(image), target, count, selected);
  else twin.fillField(target, count, image, selected);
}

export function fillMasked(
  target: Column,
  count: number,
  image: Uint8Array,
  mask: Uint8Array,
  selected?: Uint8Array,
): void {
  const arena = selected ? undefined : directArena(target, count);
  if (arena) {
    const { bytes, offset, stride, length } = target;
    arena.kernels.blendFields(
      bytes.byteOffset + offset,
      stride,
      length,
      count,
      arena.place(image),
      arena.place(mask),
      0,
    );
    return;
  }
  const operands: Operand[] = [
    [target, "update"],
    [constantColumn(image), "input"],
    [constantColumn(mask), "input"],
    [bitColumn(selected), "input"],
  ];
  const ran = runShared(operands, count, (kernels, size, [to, imageAt, maskAt, bits]) =>
    kernels.blendFields(to, target.stride, target.length, size, imageAt, maskAt, bits),
  );
  if (!ran) twin.fillMasked(target, count, image, mask, selected);
}

export function copyField(source: Column, target: Column, count: number, selected?: Uint8Array): void {
  const operands: Operand[] = [
    [target, "update"],
    [source, "input"],
    [bitColumn(selected), "input"],
  ];
  const ran = runShared(operands, count, (kernels, size, [to, from, bits]) =>
    kernels.copyFields(from, source.stride, to, target.stride, target.length, size, bits, isLong(target)),
  );
  if (!ran) twin.copyField(source, target, count, selected);
}

export function fillVarying(
  target: Column,
  count: number,
  varying: Varying,
  pattern: Uint8Array,
  selected?: Uint8Array,
): number {
  const size = target.length - varying.prefix;
  const masked = new Uint8Array(3 * size).fill(0xff, size, 2 * size);
  replicateNatively(masked, 0, size, pattern);
  const operands: Operand[] = [
    [target, "update"],
    [constantColumn(masked), "input"],
    [bitColumn(selected), "input"],
  ];
  let invalid = 0;
  const form = packVarying(varying);
  const ran = runInBlocks(operands, count, (kernels, records, [address, image, bits], arena) =>
    inRuns(arena, address, target, records, (at, first, run) => {
      invalid += kernels.fillVarying(at, target.stride, size, run, form, image, bits && bits + first / 8);
    }),
  );
  return ran ? invalid : twin.fillVarying(target, count, varying, pattern, selected);
}
