// The option that chooses the back end.

import type { BackendChoice } from "../kernel/backend.js";

/** Chooses the back end. */
export interface BackendOption {
  /** `"auto"` by default. `"simd"` throws where it is not to be had. */
  readonly backend?: BackendChoice;
}
