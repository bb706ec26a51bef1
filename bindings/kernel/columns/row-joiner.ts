// The family of kernels that join columns into rows.

import type { Family } from "../backend.js";
import { jsRowJoiner } from "../js/columns/format.js";
import { wasmRowJoiner } from "../wasm/columns/format.js";
import type { JoiningKernel } from "./format.js";

export const JOINING_KERNELS: Family<JoiningKernel> = { simd: wasmRowJoiner, js: jsRowJoiner };
