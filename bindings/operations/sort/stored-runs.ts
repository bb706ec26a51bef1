// Sorted runs in temporary files.

import type { Scratch } from "../operation.js";

/** Plain data, so that a worker can give it to the calling thread. */
export interface StoredRun {
  readonly file: number;
  readonly start: number;
  readonly length: number;
}

/** Gives a run's bytes in order: fills the start of `target`, and returns how far, or 0 at the run's end. */
export type RunReader = (target: Uint8Array) => number;

/** Writes runs to a new file, each after the last. */
export class RunWriter {
  readonly runs: StoredRun[] = [];
  readonly file: number;
  private start = 0;
  private end = 0;

  constructor(private readonly scratch: Scratch) {
    this.file = scratch.create();
  }

  write(bytes: Uint8Array): void {
    this.scratch.write(this.file, bytes, this.end);
    this.end += bytes.length;
  }

  endRun(): void {
    this.runs.push({ file: this.file, start: this.start, length: this.end - this.start });
    this.start = this.end;
  }
}

export function readerOf(scratch: Scratch, { file, start, length }: StoredRun): RunReader {
  let done = 0;
  return (target) => {
    const size = Math.min(target.length, length - done);
    scratch.read(file, target.subarray(0, size), start + done);
    done += size;
    return size;
  };
}

/** A run that never left memory. A chunk is used up before the next is asked for. */
export function readerOfChunks(chunks: Iterator<Uint8Array>): RunReader {
  let rest: Uint8Array = new Uint8Array(0);
  return (target) => {
    if (rest.length === 0) rest = chunks.next().value ?? rest;
    const size = Math.min(rest.length, target.length);
    target.set(rest.subarray(0, size));
    rest = rest.subarray(size);
    return size;
  };
}
