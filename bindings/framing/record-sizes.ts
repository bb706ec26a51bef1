// How many of its slot's bytes a record is written with.

import { Locator } from "../batch/locator.js";
import type { BatchState } from "../batch/state.js";
import { kernelsFor } from "../kernel/backend.js";
import { FRAMING_KERNELS } from "../kernel/framing.js";
import { claimedSize, lengthFieldOf } from "./recfm/length-field.js";
import type { Context } from "./recfm/recfm.js";
import { kindOf } from "./record-format.js";

function claimedSizes(state: BatchState, context: Context): Uint32Array {
  const { bytes, stride } = state;
  const field = lengthFieldOf(context);
  return new Locator(state).bytesInUse().map((used, index) => {
    const claimed = claimedSize(field, bytes, index * stride);
    return claimed >= field.end && claimed <= stride ? claimed : used;
  });
}

/** The sizes of records that came with none. A line that `isPadded` keeps its trailing spaces. */
export function defaultSizes(state: BatchState, context: Context, isPadded = false): Uint32Array {
  const { bytes, stride, count, lengths } = state;
  const kind = kindOf(context.format);
  if (kind === "odo") return new Locator(state).bytesInUse();
  if (kind === "f") return lengths ?? new Uint32Array(count).fill(Math.min(stride, context.recordLength));
  if (kind === "length-field") return lengths ?? claimedSizes(state, context);
  const sizes = lengths?.slice() ?? new Locator(state).bytesInUse();
  const { trimSizes } = kernelsFor(FRAMING_KERNELS, state.kernel.backend);
  if (kind === "lines" && !isPadded) trimSizes(bytes, stride, context.space, sizes);
  return sizes;
}

/** A record keeps its size, unless something was put in the spaces that it was padded with. */
export function grownSizes(
  { bytes, stride, count, lengths, kernel }: BatchState,
  sizes: Uint32Array,
  space: number,
): Uint32Array {
  const grown = lengths?.slice() ?? new Uint32Array(count).fill(stride);
  kernelsFor(FRAMING_KERNELS, kernel.backend).trimSizes(bytes, stride, space, grown);
  for (let index = 0; index < count; index++) grown[index] = Math.max(grown[index], sizes[index]);
  return grown;
}
