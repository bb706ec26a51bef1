// Collects records and their keys in a fixed amount of memory, and gives them back as one sorted run.

import type { SortKey } from "../../batch/sort.js";
import { BATCH_BYTES, type Frame } from "../../framing/frames.js";
import { type BackendChoice, kernelsFor } from "../../kernel/backend.js";
import { FRAMING_KERNELS } from "../../kernel/framing.js";
import { ENTRY_HEAD_BYTES, PLACE_BYTES, type SortSpace, sortSpace } from "../../kernel/sort-space.js";
import type { Batch } from "../../records/batch.js";

/** What the radix sort needs for a record, beside its own copy of the key. */
const RADIX_BYTES = 22;
/** Entries are gathered this many bytes at a time, which stay in the cache until they are written. */
const CHUNK_BYTES = 256 * 1024;
/** Each block of memory must stay well within the 4 GiB that wasm can address. */
const MAX_RUN_BYTES = 2 ** 31;

export interface SortSettings {
  readonly keys: readonly SortKey[];
  readonly width: number;
  readonly backend: BackendChoice;
  /** For one thread's records, keys and tables. */
  readonly budget: number;
}

type Part = "progress" | "chunk" | "slots" | "places" | "order" | "keys" | "data";

export class RunBuilder {
  /** The longest record so far. */
  longest = 0;
  count = 0;
  private space?: SortSpace<Part>;
  private room = { records: 0, bytes: 0, chunk: 0, slots: 0 };
  private pieces = new Uint32Array(0);
  private used = 0;

  constructor(private readonly settings: SortSettings) {}

  /** Adds all of a frame's records, or returns false if they do not fit. An empty builder takes any frame. */
  add({ batch, sizes = batch.lengths, marks }: Frame): boolean {
    const { count, stride } = batch;
    let total = count * stride;
    if (sizes) total = this.measure(sizes, count);
    else this.longest = Math.max(this.longest, stride);
    if (!this.fits(batch, total)) {
      if (this.count > 0) return false;
      this.makeSpace(batch, total);
    }
    const space = this.space as SortSpace<Part>;
    const { keys, width } = this.settings;
    const keysAt = space.at.keys + this.count * width;
    batch.sortKeys(keys, { into: space.bytes.subarray(keysAt, keysAt + count * width) });
    this.addPlaces(space, count, sizes ?? stride, marks);
    if (sizes && total < count * stride) this.addPieces(space, batch, sizes);
    else space.bytes.set(batch.bytes, space.at.data + this.used);
    this.count += count;
    this.used += total;
    return true;
  }

  private addPlaces(space: SortSpace<Part>, count: number, sizes: Uint32Array | number, marks?: Uint32Array): void {
    const places = space.words("places");
    let at = space.at.data + this.used;
    for (let index = 0, place = 3 * this.count; index < count; index++, place += 3) {
      const size = typeof sizes === "number" ? sizes : sizes[index];
      places[place] = at;
      places[place + 1] = size;
      places[place + 2] = marks ? marks[index] : 0;
      at += size;
    }
  }

  /** Copies records that do not fill their slots, side by side. A kernel sees one memory, so the slots come first. */
  private addPieces({ bytes, at }: SortSpace<Part>, { bytes: slots, stride, count }: Batch, sizes: Uint32Array): void {
    if (this.pieces.length < 3 * count) this.pieces = new Uint32Array(3 * count);
    const { pieces } = this;
    for (let index = 0, target = at.data + this.used; index < count; target += sizes[index++]) {
      pieces[3 * index] = at.slots + index * stride;
      pieces[3 * index + 1] = target;
      pieces[3 * index + 2] = sizes[index];
    }
    bytes.set(slots, at.slots);
    kernelsFor(FRAMING_KERNELS, this.settings.backend).copyPieces(bytes, bytes, pieces.subarray(0, 3 * count));
  }

  private measure(sizes: Uint32Array, count: number): number {
    let total = 0;
    let { longest } = this;
    for (let index = 0; index < count; index++) {
      total += sizes[index];
      if (sizes[index] > longest) longest = sizes[index];
    }
    this.longest = longest;
    return total;
  }

  private get longestEntry(): number {
    return ENTRY_HEAD_BYTES + this.settings.width + this.longest;
  }

  private fits({ count, stride }: Batch, total: number): boolean {
    const { records, bytes, chunk, slots } = this.room;
    if (count * stride > slots) return false;
    return this.count + count <= records && this.used + total <= bytes && this.longestEntry <= chunk;
  }

  /** Shares the budget between records and tables as the first frame's sizes suggest. */
  private makeSpace({ count, stride }: Batch, total: number): void {
    const { width, backend } = this.settings;
    const budget = Math.min(this.settings.budget, MAX_RUN_BYTES);
    const tableBytes = PLACE_BYTES + 4 + 2 * width + RADIX_BYTES;
    const records = Math.max(count, Math.floor(budget / (tableBytes + total / count)));
    const bytes = Math.max(total, budget - records * tableBytes);
    const chunk = Math.max(CHUNK_BYTES, 2 * this.longestEntry);
    const slots = 2 * Math.max(BATCH_BYTES, count * stride);
    const sizes = {
      progress: 4,
      chunk,
      slots,
      places: PLACE_BYTES * records,
      order: 4 * records,
      keys: width * records,
    };
    this.space = sortSpace({ ...sizes, data: bytes }, backend);
    this.room = { records, bytes, chunk, slots };
  }

  /** The entries in sorted order, a chunk at a time. That leaves the builder empty. */
  *drain(): Generator<Uint8Array> {
    const { space, count } = this;
    if (!space || count === 0) return;
    const { width } = this.settings;
    const { at, bytes, kernel, runKernels } = space;
    const keys = bytes.subarray(at.keys, at.keys + count * width);
    kernel.sortKeys(width, count, (target) => target.set(keys), space.words("order").subarray(0, count));
    const progress = space.words("progress");
    const end = at.chunk + this.room.chunk;
    for (let done = 0; done < count; ) {
      progress[0] = at.chunk;
      done += runKernels.gatherEntries(at.order + 4 * done, count - done, at.places, at.keys, width, at.progress, end);
      yield bytes.subarray(at.chunk, progress[0]);
    }
    this.count = 0;
    this.used = 0;
  }
}
