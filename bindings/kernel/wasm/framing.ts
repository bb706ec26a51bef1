// Runs the framing kernels on bytes in linear memory, and their JS twins on any others.

import type { Cutting, FramingKernels, SizedSlots } from "../framing.js";
import { jsFramingKernels as twin } from "../js/framing.js";
import { bytesOf } from "../operands.js";
import { type Arena, homeOf } from "./arena.js";
import type { Export } from "./module.js";
import { MODULE } from "./modules/framing.generated.js";

type Exports = Record<keyof FramingKernels, Export>;

/** Linear memory is little-endian, and a Uint32Array has the host's byte order. */
const IS_LITTLE_ENDIAN = /* @__PURE__ */ bytesOf(/* @__PURE__ */ Uint32Array.of(1))[0] === 1;

/** The arena that holds both arrays, with `operand` copied to its scratch space. */
function prepare(first: Uint8Array, second: Uint8Array, operand: ArrayBufferView): [Arena, number] | undefined {
  const arena = homeOf(first);
  if (!arena || arena !== homeOf(second) || !IS_LITTLE_ENDIAN) return undefined;
  arena.reset();
  const address = arena.place(bytesOf(operand));
  return arena.overflowed ? undefined : [arena, address];
}

function kernelsOf(arena: Arena): Exports {
  return arena.exportsOf<Exports>(MODULE);
}

function copyPieces(source: Uint8Array, target: Uint8Array, pieces: Uint32Array): void {
  const [arena, address = 0] = prepare(source, target, pieces) ?? [];
  if (arena) kernelsOf(arena).copyPieces(source.byteOffset, target.byteOffset, address, pieces.length / 3);
  else twin.copyPieces(source, target, pieces);
}

function copySelected(records: Uint8Array, stride: number, selected: Uint8Array, target: Uint8Array): number {
  const [arena, address = 0] = prepare(records, target, selected) ?? [];
  if (!arena) return twin.copySelected(records, stride, selected, target);
  return kernelsOf(arena).copySelected(records.byteOffset, stride, records.length / stride, address, target.byteOffset);
}

function findByte(bytes: Uint8Array, from: number, byte: number, offsets: Uint32Array): number {
  const [arena, address = 0] = prepare(bytes, bytes, offsets) ?? [];
  if (!arena) return twin.findByte(bytes, from, byte, offsets);
  const found = kernelsOf(arena).findByte(bytes.byteOffset, from, bytes.length, byte, address, offsets.length);
  bytesOf(offsets).set(arena.view(address, 4 * found));
  return found;
}

function cutDescribed(data: Uint8Array, slots: SizedSlots, cutting: Cutting): number {
  const { bytes, stride, sizes } = slots;
  const { own, longest, pad } = cutting;
  const arena = homeOf(data);
  if (!arena || arena !== homeOf(bytes) || sizes.buffer !== data.buffer || !IS_LITTLE_ENDIAN)
    return twin.cutDescribed(data, slots, cutting);
  const [at, end] = [data.byteOffset, data.byteOffset + data.length];
  return kernelsOf(arena).cutDescribed(
    at,
    end,
    own,
    bytes.byteOffset,
    stride,
    longest,
    pad,
    sizes.byteOffset,
    sizes.length,
  );
}

function joinDescribed(slots: SizedSlots, own: number, target: Uint8Array): void {
  const { bytes, stride, sizes } = slots;
  const [arena, address = 0] = prepare(bytes, target, sizes) ?? [];
  if (arena) kernelsOf(arena).joinDescribed(bytes.byteOffset, stride, address, sizes.length, own, target.byteOffset);
  else twin.joinDescribed(slots, own, target);
}

function trimSizes(records: Uint8Array, stride: number, pad: number, sizes: Uint32Array): void {
  const [arena, address = 0] = prepare(records, records, sizes) ?? [];
  if (arena) {
    kernelsOf(arena).trimSizes(records.byteOffset, stride, sizes.length, pad, address);
    bytesOf(sizes).set(arena.view(address, sizes.byteLength));
  } else twin.trimSizes(records, stride, pad, sizes);
}

export const simdFramingKernels: FramingKernels = {
  copyPieces,
  copySelected,
  findByte,
  cutDescribed,
  joinDescribed,
  trimSizes,
};
