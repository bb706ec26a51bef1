// Compares two alphanumeric values that are no part of a record.

import { checkBytes, checkShape } from "../arguments.js";
import type { Dialect } from "../dialects/options.js";
import { rulesOf } from "../dialects/rules.js";
import { checkBackend, kernelFor } from "../kernel/backend.js";
import type { Order, TextOrder } from "../kernel/kernel.js";
import { compareShort } from "../kernel/single/compare.js";
import { TINY_BYTES } from "../kernel/tuning.js";
import type { BackendOption } from "./backend-option.js";

let last: { dialect: Dialect; order: TextOrder } | undefined;

/**
 * Compares two alphanumeric values in the dialect's collating sequence, the shorter one padded with spaces.
 *
 * @example
 * const inEbcdicOrder = dialect("gnucobol", { collate: "ebcdic" });
 * compareBytes(Buffer.from("1"), Buffer.from("A"), inEbcdicOrder); // => 1
 */
export function compareBytes(left: Uint8Array, right: Uint8Array, dialect: Dialect, options?: BackendOption): Order {
  if (!last || last.dialect !== dialect) {
    const rules = rulesOf(dialect);
    last = { dialect: rules.dialect, order: { weights: rules.weights, pad: rules.page.encode(" ") } };
  }
  const { length } = checkBytes(left, "left");
  if (length === checkBytes(right, "right").length && length <= TINY_BYTES && !options)
    return compareShort(left, 0, length, right, last.order.weights);
  const { backend = "auto" } = options ? checkShape<BackendOption>(options, "options", { backend: checkBackend }) : {};
  return kernelFor(backend).compare(left, right, last.order);
}
