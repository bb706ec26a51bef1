// Merges sorted runs into batches of records, reading each run a buffer at a time.

import type { BackendChoice } from "../../kernel/backend.js";
import type { Kernel } from "../../kernel/kernel.js";
import { viewOf } from "../../kernel/operands.js";
import { ENTRY_HEAD_BYTES, type SortSpace, sortSpace } from "../../kernel/sort-space.js";
import type { RunReader } from "./stored-runs.js";

/** The slots stay in the cache until they are written. */
const SLOT_BYTES = 512 * 1024;
const HEAP_NODE_BYTES = 16;

export interface MergeSettings {
  readonly width: number;
  readonly stride: number;
  /** For each run. It must hold the longest entry. */
  readonly bufferBytes: number;
  readonly backend: BackendChoice;
  /** The slots get whole entries, for a later merge, and not only the records. */
  readonly keepsEntries?: boolean;
}

/** Good until the next are asked for. Past a record's size, its slot holds anything. */
export interface MergedRecords {
  readonly kernel: Kernel;
  readonly bytes: Uint8Array;
  readonly count: number;
  readonly sizes: Uint32Array;
  readonly marks: Uint32Array;
}

interface RunBuffer {
  readonly read: RunReader;
  readonly buffer: number;
  next: number;
  end: number;
}

class Merger {
  private readonly space: SortSpace<"cursors" | "heap" | "sizes" | "marks" | "slots" | "buffers">;
  private readonly view: DataView;
  private readonly cursors: Uint32Array;
  private readonly capacity: number;
  private sources: RunBuffer[];

  constructor(
    readers: readonly RunReader[],
    private readonly settings: MergeSettings,
  ) {
    const { stride, bufferBytes, backend } = settings;
    const runs = readers.length;
    const capacity = Math.max(1, Math.floor(SLOT_BYTES / stride));
    const tables = { cursors: 8 * runs, heap: HEAP_NODE_BYTES * runs, sizes: 4 * capacity, marks: 4 * capacity };
    this.space = sortSpace({ ...tables, slots: capacity * stride, buffers: runs * bufferBytes }, backend);
    this.view = viewOf(this.space.bytes);
    this.cursors = this.space.words("cursors");
    this.capacity = capacity;
    this.sources = readers.map((read, run) => {
      const buffer = this.space.at.buffers + run * bufferBytes;
      return { read, buffer, next: buffer, end: buffer };
    });
  }

  private hasWholeEntry({ next, end }: RunBuffer): boolean {
    const least = ENTRY_HEAD_BYTES + this.settings.width;
    return end - next >= least && end - next >= least + this.view.getUint32(next, true);
  }

  /** Returns false if the run is at its end. */
  private refill(source: RunBuffer): boolean {
    const { bytes } = this.space;
    while (!this.hasWholeEntry(source)) {
      bytes.copyWithin(source.buffer, source.next, source.end);
      source.end -= source.next - source.buffer;
      source.next = source.buffer;
      const size = source.read(bytes.subarray(source.end, source.buffer + this.settings.bufferBytes));
      if (size === 0) return false;
      source.end += size;
    }
    return true;
  }

  /** Fills slots from `first` until a buffer runs out, and returns how many. */
  private mergeSome(first: number): number {
    const { cursors, space } = this;
    const { width, stride, keepsEntries } = this.settings;
    const { at } = space;
    this.sources = this.sources.filter((source) => this.refill(source));
    if (this.sources.length === 0) return 0;
    this.sources.forEach(({ next, end }, run) => {
      cursors[2 * run] = next;
      cursors[2 * run + 1] = end;
    });
    const moved = space.runKernels.mergeEntries(
      at.cursors,
      this.sources.length,
      width,
      at.heap,
      at.slots + first * stride,
      stride,
      at.sizes + 4 * first,
      at.marks + 4 * first,
      this.capacity - first,
      keepsEntries ? 0 : ENTRY_HEAD_BYTES + width,
    );
    this.sources.forEach((source, run) => {
      source.next = cursors[2 * run];
    });
    return moved;
  }

  next(): MergedRecords {
    const { kernel, bytes, at } = this.space;
    let count = 0;
    while (count < this.capacity && this.sources.length > 0) count += this.mergeSome(count);
    return {
      kernel,
      bytes: bytes.subarray(at.slots, at.slots + count * this.settings.stride),
      count,
      sizes: this.space.words("sizes").subarray(0, count),
      marks: this.space.words("marks").subarray(0, count),
    };
  }
}

/** Of equal keys, those of an earlier run come first. */
export function* mergeRuns(readers: readonly RunReader[], settings: MergeSettings): Generator<MergedRecords> {
  const merger = new Merger(readers, settings);
  for (let records = merger.next(); records.count > 0; records = merger.next()) yield records;
}
