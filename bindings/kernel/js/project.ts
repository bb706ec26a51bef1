// Runs a projection's JS twin over many records.

import { type Column, type Projected, type Projection, UNORDERED_FLAG } from "../kernel.js";
import { denseColumn } from "../operands.js";

export function project({ length, write }: Projection, { bytes, offset, stride }: Column, count: number): Projected {
  const rows = new Uint8Array(count * (length + 1));
  const flags = rows.subarray(count * length);
  let seen = 0;
  for (let record = 0; record < count; record++) {
    seen |= flags[record] = write(bytes, offset + record * stride, rows, record * length);
  }
  return { column: denseColumn(rows, length), flags: seen & UNORDERED_FLAG ? flags : undefined };
}
