// The family of kernels that recode records.

import type { Family } from "./backend.js";
import { jsRecodeKernel } from "./js/recode/recode.js";
import type { Program, RecodeKernel } from "./recode.js";
import { simdRecodeKernel } from "./wasm/recode/recode.js";

/** Each makes the kernel for some programs. */
export const RECODE_KERNELS: Family<(programs: readonly Program[]) => RecodeKernel> = {
  simd: simdRecodeKernel,
  js: jsRecodeKernel,
};
