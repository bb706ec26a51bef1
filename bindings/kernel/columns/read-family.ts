// The family of kernels that turn fields of many records into columns.

import type { Family } from "../backend.js";
import { jsWorkspace } from "../js/columns/read.js";
import { WasmWorkspace } from "../wasm/columns/read.js";
import type { ReadKernels } from "./read.js";

export const READ_KERNELS: Family<ReadKernels> = {
  js: { workspace: jsWorkspace },
  simd: {
    workspace(recordBytes, fields, otherBytes) {
      try {
        return new WasmWorkspace(recordBytes, fields, otherBytes);
      } catch {
        // There is no more linear memory to be had.
        return jsWorkspace(recordBytes);
      }
    },
  },
};
