// A frame is a batch together with all that stood around its records in the file, so that they can be written back.

import type { allocateBytes, BackendChoice } from "../kernel/backend.js";
import type { Layout } from "../layout/layout.js";
import type { BatchMethods } from "../records/methods.js";
import type { ReadFormat } from "./record-format.js";

/** Half of a usual L2 cache: the records are still there when the kernels get to them. */
export const BATCH_BYTES = 512 * 1024;

/** The mark of a record that would be written alike under any mark. */
export const ANY_MARK = 0xffffffff;

/** A part of a spanned record: its size, and what `blocks` and `marks` hold for a whole record. */
export type Segment = readonly [size: number, block: number, mark: number];

/** What few records have. */
export interface Oddity {
  /** Bytes before the record that hold none: deleted records, empty blocks, skipped lines. */
  readonly before?: Uint8Array;
  readonly segments?: readonly Segment[];
  /** A line as the file has it, where its tabs or escapes are not as a writer would put them. */
  readonly stored?: Uint8Array;
  /** What follows a Micro Focus record, where that is not one byte repeated up to the next record. */
  readonly padding?: Uint8Array;
}

/** How most of a file's first records are framed. */
export interface UsualFraming {
  readonly mark: number;
  /** Some of them have another mark. */
  readonly isMixed?: boolean;
  /** Lines keep their trailing spaces. */
  readonly isPadded?: boolean;
  /** Micro Focus records have headers of 4 bytes. */
  readonly isWide?: boolean;
  /** They are those of a Micro Focus indexed file, which is never written. */
  readonly isIndexed?: boolean;
}

/** With a batch alone, the records are new, and get the format's default framing. The arrays are indexed by record. */
export interface Frame {
  readonly batch: BatchMethods;
  /** The bytes that each record has in the file. */
  readonly sizes?: Uint32Array;
  /**
   * A line's end, a descriptor word's style, or the byte that pads. It never depends on the record's size. Lossless
   * notes store these values, so they must never be renumbered.
   */
  readonly marks?: Uint32Array;
  /** The size of the block that a record starts, or 0. */
  readonly blocks?: Uint32Array;
  readonly oddities?: ReadonlyMap<number, Oddity>;
  /** The records were padded with spaces past their sizes, and grow by what is put there. */
  readonly canGrow?: boolean;
  /** The indexes of blank lines that may not be meant as records. */
  readonly blanks?: readonly number[];
  readonly usual?: UsualFraming;
  /** On the first frame: all the bytes before the records. */
  readonly header?: Uint8Array;
  /** On the first frame of a range that is not the file's first. */
  readonly continues?: boolean;
  /** On the last frame: all the bytes after the records. Only data with no records gives an empty frame. */
  readonly trailer?: Uint8Array;
}

/** Record types as plain data, which `planTypes` takes. */
export interface TypeTexts {
  readonly layouts: readonly Layout[];
  readonly texts: readonly string[];
}

export interface FrameOptions extends ReadFormat {
  readonly skip?: number;
  readonly limit?: number;
  readonly range?: string;
  /** With `range`, for one of the pieces that a run on several threads is cut into. */
  readonly piece?: { readonly isFirst: boolean; readonly blockLeft: number; readonly endsInBlock: boolean };
  /** Kept by a reader of one piece after another, which can then use one memory for all. */
  readonly memory?: { last?: ReturnType<typeof allocateBytes> };
  readonly batchBytes?: number;
  readonly backend?: BackendChoice;
  readonly padText?: boolean;
  /** Whose text fields `padText` goes by. */
  readonly types?: TypeTexts;
  /** The start of the data is not tried under other formats. */
  readonly force?: boolean;
  /** Data that looks like another format is an error, and not a warning. */
  readonly writes?: boolean;
}

/** The part of a frame's header that `headerBytes` asked for, without what the record format itself begins with. */
export function userHeaderOf({ header }: Frame, { headerBytes = 0 }: ReadFormat): Uint8Array | undefined {
  return header?.subarray(0, headerBytes);
}

/** The part of a frame's trailer that `trailerBytes` asked for. */
export function userTrailerOf({ trailer }: Frame, { trailerBytes = 0 }: ReadFormat): Uint8Array | undefined {
  return trailer?.subarray(Math.max(0, trailer.length - trailerBytes));
}
