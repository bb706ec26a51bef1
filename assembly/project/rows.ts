// What the projections share.

import { INVALID_FLAG, UNORDERED_FLAG } from "../flags";

export const NO_VALUE: u32 = INVALID_FLAG | UNORDERED_FLAG;

export function addFlags(flags: usize, found: u32): u32 {
  store<u8>(flags, load<u8>(flags) | found);
  return found;
}
