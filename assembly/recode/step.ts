// The steps of a recoding, and a job. Mirrors bindings/kernel/recode.ts, which says what each means.

export const TEXT: u32 = 0;
export const DECIMAL: u32 = 1;
export const COPY: u32 = 2;
export const BINARY: u32 = 3;
export const SWAP: u32 = 4;
export const FROM_HEXADECIMAL: u32 = 5;
export const TO_HEXADECIMAL: u32 = 6;
export const UNIFORM: u32 = 7;
export const CHARACTERS: u32 = 8;
export const HOST: u32 = 9;
export const VARYING: u32 = 10;
export const GAP: u32 = 11;
export const COUNT: u32 = 12;
export const TABLE: u32 = 13;
export const TAIL: u32 = 14;
export const SHORTCUT: u32 = 15;

export const UNUSUAL: u32 = 0;
export const CUT_SHORT: u32 = 1;
export const BAD_COUNT: u32 = 2;
export const PAST_LAYOUT: u32 = 3;

export const SIGNED: u32 = 1;
export const FROM_LITTLE: u32 = 2;
export const TO_LITTLE: u32 = 4;

/** Packed by bindings/kernel/wasm/recode/program.ts. */
@unmanaged
export class Step {
  kind: u32;
  size: usize;
  targetSize: usize;
  /** The address of a translation, a sign table, a counter's format or a shortcut's limits. */
  table: usize;
  /** Where the sign or the counter is, or how many steps a table's element or a shortcut has; a prefix's size; a tail's space. */
  at: usize;
  /** A bit for each byte of digits, the flags of a binary number, or the most elements. */
  bits: u32;
  /** The address of the word that holds a count, or 0 for a fixed table; or that of a transcoding. */
  count: usize;
  /** The addresses of the tables of those names, or 0. */
  carried: usize;
  watched: usize;
  zero: u8;
  targetZero: u8;
  greatest: u8;
  /** The target's space. */
  pad: u8;
}

@unmanaged
export class Job {
  source: usize;
  stride: usize;
  /** The address of each record's length, or 0. */
  lengths: usize;
  /** The address of each record's program number, or 0. */
  choices: usize;
  /** The address of each program's first and last step. */
  programs: usize;
  target: usize;
  targetStride: usize;
  sizes: usize;
  keepsTail: u32;
  keepsBlanks: u32;
  pads: u32;
  /** The next free entry in the list of deferrals, and the last at which a record may be started. */
  deferrals: usize;
  lastDeferral: usize;
}
