// What the recoding kernel is asked to do: a program of steps, each from the next source bytes to the next target bytes.

import type { DoubleBytes } from "./columns/read.js";
import type { TextField } from "./columns/write/fields.js";
import type { Kernel, NumberFormat } from "./kernel.js";

/** A flag in an entry of a translation or a sign table: the byte needs the host. */
export const DEFER = 0x100;

export interface Translation {
  /** For each of the 256 bytes, the target's byte, perhaps with DEFER. 00 gives 00. */
  readonly entries: Uint16Array;
  /** The source bytes that most text is made of, which get the fast path. */
  readonly isCommon: readonly boolean[];
}

/** The bytes that a step takes from the source, and gives to the target. */
interface Sizes {
  readonly from: number;
  readonly to: number;
}

interface FieldSizes extends Sizes {
  /** The host must look at a field that ends in one of these bytes. */
  readonly watched?: readonly number[];
}

/** How bytes that belong to no field are carried over: translated, then cut or padded. */
export interface Filling extends Sizes {
  readonly translation: Translation;
  readonly pad: number;
}

export interface DecimalStep extends FieldSizes {
  readonly kind: "decimal";
  readonly signAt: number;
  /** The target's byte for each byte at `signAt`. All other bytes are digits. */
  readonly signs: Uint16Array;
  /** The byte of the digit 0 on each side, or 00 for packed digits. */
  readonly zero: number;
  readonly targetZero: number;
  readonly isPacked: boolean;
  /** As in a `UniformStep`, for a field that is no number. */
  readonly carried: Uint16Array;
}

/** For a field that can be converted only if all its bytes are the same. */
export interface UniformStep extends FieldSizes {
  readonly kind: "uniform";
  /** For each such byte, the one that fills the target, or DEFER. */
  readonly carried: Uint16Array;
}

export interface BinaryStep extends FieldSizes {
  readonly kind: "binary";
  readonly signed: boolean;
  readonly fromLittle: boolean;
  readonly toLittle: boolean;
}

export interface FloatStep extends FieldSizes {
  readonly kind: "from-hexadecimal" | "to-hexadecimal";
  readonly fromLittle: boolean;
  readonly toLittle: boolean;
}

export interface TextStep extends FieldSizes {
  readonly kind: "text";
  readonly translation: Translation;
}

/** How text is converted that has characters of several bytes on either side. */
export interface Transcoding {
  /** As a `TextField` has it. */
  readonly encoding: number;
  readonly space: number;
  /** The character of each single byte, or U+FFFD for one that needs the host. */
  readonly characters: string;
  readonly doubles?: DoubleBytes;
  readonly target: TextField;
}

/** Text that is translated if every byte can be, and else transcoded. */
export interface CharactersStep extends FieldSizes {
  readonly kind: "characters";
  readonly translation?: Translation;
  readonly transcoding: Transcoding;
}

/** Text behind its big-endian length. A record may end where the text does. */
export interface VaryingStep extends Omit<TextStep, "kind"> {
  readonly kind: "varying";
  readonly prefix: number;
  readonly transcoding?: Transcoding;
}

export const MAX_DECIMAL_BYTES = 32;
export const MAX_BINARY_BYTES = 8;

/** `swap` exchanges the bytes of each pair. `host` is always deferred. */
export type FieldStep =
  | (FieldSizes & { readonly kind: "copy" | "swap" | "host" })
  | TextStep
  | CharactersStep
  | VaryingStep
  | UniformStep
  | FloatStep
  | DecimalStep
  | BinaryStep;

/** Reads a counter that lies `at` bytes ahead, for a later table. It takes no bytes. */
export interface CountStep {
  readonly kind: "count";
  readonly at: number;
  readonly format: NumberFormat;
}

/** Runs `element` for each element in use. The sizes are those that each unused element takes. */
export interface TableStep extends Filling {
  readonly kind: "table";
  readonly max: number;
  readonly counter?: CountStep;
  readonly element: readonly Step[];
}

export type GapStep = Filling & { readonly kind: "gap" };
/** What follows the last field. The sizes are the lengths of the two layouts, and the space is the source's. */
export type TailStep = Filling & { readonly kind: "tail"; readonly space: number };
export type Step = FieldStep | GapStep | CountStep | TableStep;

export interface Program {
  readonly steps: readonly Step[];
  readonly tail: TailStep;
}

/** Why a step is left to the host. After `cut-short` and `bad-count` no other step of the record is run. */
export const REASONS = ["unusual", "cut-short", "bad-count", "past-layout"] as const;

export interface Deferral {
  readonly record: number;
  readonly step: Step | TailStep;
  readonly reason: (typeof REASONS)[number];
  /** Where the step starts, in the bytes of the source and of the target. */
  readonly sourceAt: number;
  readonly targetAt: number;
}

export interface RecodeJob {
  readonly bytes: Uint8Array;
  readonly stride: number;
  readonly count: number;
  readonly lengths?: Uint32Array;
  /** Each record's program; the first by default. */
  readonly choices?: Uint16Array;
  /** At least the length of every program's target layout. */
  readonly targetStride: number;
  /** Whether the bytes behind a last table's used elements are carried over. */
  readonly keepsTail: boolean;
  /** Whether bytes past the layout are, even if they are all spaces or 00. Any others always are, and are deferred. */
  readonly keepsBlanks: boolean;
  /** Whether the rest of each target slot is padded. */
  readonly pads: boolean;
}

/** The target's records, which are good until the next job. */
export interface Recoded {
  readonly bytes: Uint8Array;
  readonly sizes: Uint32Array;
  readonly kernel: Kernel;
}

/** Runs a job. `settle` hears each deferral in order, once the kernel has finished with its record. */
export type RecodeKernel = (job: RecodeJob, settle: (deferral: Deferral, target: Recoded) => void) => Recoded;
