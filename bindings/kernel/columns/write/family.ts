// The family of kernels that store columns in records.

import type { Family } from "../../backend.js";
import { jsStore } from "../../js/columns/write/store.js";
import { simdStore } from "../../wasm/columns/write/store.js";
import type { StoreKernel } from "./store.js";

export const STORE_KERNELS: Family<StoreKernel> = { simd: simdStore, js: jsStore };
