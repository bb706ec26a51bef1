// What passes between the calling thread and whatever works on a job's pieces.

import type { Diagnostic } from "../../errors.js";

/** Output travels in chunks of this size, which go back and forth, so that no fresh memory is touched. */
export const CHUNK_BYTES = 1024 * 1024;

/** A thread with this many chunks unwritten waits. That bounds its memory, however slow the reader. */
export const CHUNKS_PER_WORKER = 24;

export type ToWorker<Setup, Piece> =
  | { readonly kind: "setup"; readonly setup: Setup }
  | { readonly kind: "piece"; readonly piece: Piece }
  | { readonly kind: "spare"; readonly buffer: ArrayBuffer };

/** A piece's warnings count even if it fails, as they do on one thread. */
export type FromWorker<Result> =
  | { readonly kind: "chunk"; readonly output: number; readonly buffer: ArrayBuffer; readonly length: number }
  | { readonly kind: "result"; readonly warnings: readonly Diagnostic[]; readonly result: Result }
  | { readonly kind: "faults"; readonly warnings: readonly Diagnostic[]; readonly faults: readonly Diagnostic[] };

/** A worker's first message. */
export const READY = "ready";
