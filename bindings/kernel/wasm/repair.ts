// Calls the kernels of assembly/repair/.

import * as twin from "../js/repair.js";
import type { Column } from "../kernel.js";
import { type Arena, homeOf } from "./arena.js";
import type { Export } from "./module.js";
import { MODULE } from "./modules/repair.generated.js";
import { bitColumn, type Operand, runInBlocks } from "./staging.js";

function kernelsOf(arena: Arena): Record<"replaceByte" | "stampFlagged", Export> {
  return arena.exportsOf(MODULE);
}

export function replaceByte(target: Column, count: number, from: number, to: number, selected?: Uint8Array): void {
  const operands: Operand[] = [
    [target, "update"],
    [bitColumn(selected), "input"],
  ];
  const ran = runInBlocks(operands, count, (_, size, [at, bits], arena) =>
    kernelsOf(arena).replaceByte(at, target.stride, target.length, size, from, to, bits),
  );
  if (!ran) twin.replaceByte(target, count, from, to, selected);
}

export function stampFlagged(target: Column, flags: Uint8Array, wanted: number, image: Uint8Array): number {
  const { bytes, offset, stride, length } = target;
  const arena = homeOf(bytes);
  if (!arena) return twin.stampFlagged(target, flags, wanted, image);
  arena.reset();
  const [flagsAt, imageAt] = [arena.holds(flags) ? flags.byteOffset : arena.place(flags), arena.place(image)];
  if (arena.overflowed) return twin.stampFlagged(target, flags, wanted, image);
  return kernelsOf(arena).stampFlagged(
    flagsAt,
    flags.length,
    wanted,
    bytes.byteOffset + offset,
    stride,
    imageAt,
    length,
  );
}
