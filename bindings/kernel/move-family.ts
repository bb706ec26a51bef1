// The family of kernels that cut values to what the receiver of a MOVE keeps. assembly/move/index.ts says how.

import type { Family } from "./backend.js";
import { fit } from "./js/move.js";
import type { Fitter } from "./move.js";
import { fit as simdFit } from "./wasm/move.js";

export const MOVE_KERNELS: Family<Fitter> = { simd: simdFit, js: fit };
