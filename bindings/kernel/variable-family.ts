// The family of kernels for variable tables.

import type { Family } from "./backend.js";
import { jsVariableKernel } from "./js/variable.js";
import type { VariableKernel } from "./kernel-variable.js";
import { simdVariableKernel } from "./wasm/variable.js";

export const VARIABLE_KERNELS: Family<VariableKernel> = { simd: simdVariableKernel, js: jsVariableKernel };
