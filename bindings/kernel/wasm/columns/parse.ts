// Gives the kernels of assembly/columns/parse/ their addresses.

import { homeOf } from "../arena.js";
import type { Export } from "../module.js";
import { MODULE } from "../modules/columns-parse.generated.js";

/** Nothing where the bytes are not in linear memory. */
export function scanner(kernel: string, memory: Uint8Array, scan: Int32Array): (() => void) | undefined {
  const run = homeOf(memory)?.exportsOf<Record<string, Export>>(MODULE)[kernel];
  return run && (() => run(memory.byteOffset, scan.byteOffset));
}
