// The family of kernels for variable tables. Their SIMD half would take the core's bundle past its size, so a program
// that has only core batches uses the JS twins. Any other way to kernels brings that half in.

import { jsVariableKernel } from "./js/variable.js";
import type { Backend } from "./kernel.js";
import type { VariableKernel } from "./kernel-variable.js";
import { simdVariableKernel } from "./wasm/variable.js";

export const VARIABLE_KERNELS: Record<Backend, VariableKernel> = { simd: jsVariableKernel, js: jsVariableKernel };

export function bringInVariableKernels(): void {
  VARIABLE_KERNELS.simd = simdVariableKernel;
}
