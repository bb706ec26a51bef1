// A block of memory in which a file sort lays out its runs, with the kernels that work in it.

import { allocateBytes, type BackendChoice, kernelsFor } from "./backend.js";
import { type RunKernels, runKernels } from "./js/sort/runs.js";
import type { Kernel } from "./kernel.js";
import { SORT_KERNELS, type SortKernels } from "./sort-family.js";
import { homeOf } from "./wasm/arena.js";
import { MODULE } from "./wasm/modules/sort-runs.generated.js";

export { ENTRY_HEAD_BYTES, PLACE_BYTES } from "./js/sort/runs.js";

/** The kernels may write a vector past a part. */
const GAP_BYTES = 16;

export interface SortSpace<Part extends string> {
  readonly kernel: Kernel & Pick<SortKernels, "sortKeys">;
  readonly runKernels: RunKernels;
  readonly bytes: Uint8Array;
  /** Where each part starts in `bytes`. */
  readonly at: Readonly<Record<Part, number>>;
  /** A part, as little-endian words. */
  words(part: Part): Uint32Array;
}

/** Parts of the sizes given. A page of them costs memory only once it is touched. */
export function sortSpace<Part extends string>(
  sizes: Readonly<Record<Part, number>>,
  backend: BackendChoice,
): SortSpace<Part> {
  const at = {} as Record<Part, number>;
  let total = 0;
  for (const part of Object.keys(sizes) as Part[]) {
    at[part] = total;
    total += 64 * Math.ceil((sizes[part] + GAP_BYTES) / 64);
  }
  const { bytes, kernel } = allocateBytes(total, backend);
  return {
    kernel: { ...kernel, sortKeys: kernelsFor(SORT_KERNELS, kernel.backend).sortKeys },
    runKernels: homeOf(bytes)?.exportsOf<RunKernels>(MODULE) ?? runKernels(bytes),
    bytes,
    at,
    words: (part) => new Uint32Array(bytes.buffer, at[part], sizes[part] >>> 2),
  };
}
