// Runs the kernels of assembly/lossless/ on a block of records in linear memory, and their twins on any other.

import type { FindIrregular, FormsTest, ImageTest, RegularityTest } from "../irregular.js";
import { findIrregularInJs } from "../js/irregular.js";
import { bytesOf } from "../operands.js";
import { type Arena, homeOf } from "./arena.js";
import type { Export } from "./module.js";
import { MODULE } from "./modules/lossless.generated.js";
import { packWords } from "./staging.js";

type KernelName = `find${"ByForms" | "Unlike" | "Holding" | "BadPadding" | "BadCodes"}`;

const PART_BYTES = 48;
const packedParts = /* @__PURE__ */ new WeakMap<ImageTest, Uint8Array>();

/** Only the vectors in which the mask has a byte. */
function partsOf(test: ImageTest): Uint8Array {
  const { image, mask } = test;
  let parts = packedParts.get(test);
  if (parts) return parts;
  const offsets: number[] = [];
  for (let at = mask.indexOf(0xff); at >= 0; at = mask.indexOf(0xff, at + 16)) offsets.push(at);
  parts = new Uint8Array(PART_BYTES * offsets.length);
  for (const [index, at] of offsets.entries()) {
    parts.set(image.subarray(at, at + 16), PART_BYTES * index);
    parts.set(mask.subarray(at, at + 16), PART_BYTES * index + 16);
    parts.set(packWords([at]), PART_BYTES * index + 32);
  }
  packedParts.set(test, parts);
  return parts;
}

/** Positions that are alike share one table, which so stays in the cache. */
function placeProbes(arena: Arena, { probes }: FormsTest): number {
  const tables = new Map<Uint32Array, number>();
  for (const { forms } of probes) if (!tables.has(forms)) tables.set(forms, arena.place(bytesOf(forms)));
  return arena.place(packWords(probes.flatMap(({ offset, forms }) => [offset, tables.get(forms) as number])));
}

function callOf(arena: Arena, test: RegularityTest): [KernelName, ...number[]] {
  if (test.kind === "forms") {
    const probes = placeProbes(arena, test);
    return ["findByForms", probes, probes + 8 * test.probes.length, test.vetoes];
  }
  if (test.kind === "image") {
    const parts = arena.place(partsOf(test));
    return ["findUnlike", parts, parts + partsOf(test).length];
  }
  const { offset, size } = test;
  if (test.kind === "byte") return ["findHolding", offset, size, test.byte, test.unit];
  if (test.kind === "codes") return ["findBadCodes", offset, size, arena.place(test.codes), Number(test.isMixed)];
  const { prefix, littleEndian, pad, trims } = test;
  const words = [
    offset,
    size,
    prefix,
    Number(littleEndian),
    pad.length,
    pad[0] + 256 * pad[pad.length - 1],
    Number(trims),
  ];
  return ["findBadPadding", arena.place(packWords(words))];
}

export const findIrregularInSimd: FindIrregular = (records, items, test) => {
  const { starts, count } = items;
  const arena = homeOf(records);
  if (!arena || records.byteOffset !== 0 || starts.buffer !== records.buffer)
    return findIrregularInJs(records, items, test);
  arena.reset();
  const found = arena.reserve(4 * count);
  const [name, ...operands] = callOf(arena, test);
  if (arena.overflowed) return findIrregularInJs(records, items, test);
  const length = arena
    .exportsOf<Record<KernelName, Export>>(MODULE)
    [name](starts.byteOffset, count, found, ...operands);
  return new Uint32Array(records.buffer, found, length);
};
