// A workspace in a linear memory of its own, with the kernels of assembly/columns/read/.

import { fail } from "../../../errors.js";
import type {
  Elements,
  FieldReader,
  Items,
  ReadField,
  ValueBuffers,
  ValueField,
  Workspace,
} from "../../columns/read.js";
import { Arena } from "../arena.js";
import type { Export, KernelModule } from "../module.js";
import { MODULE } from "../modules/columns-read.generated.js";
import { packWords } from "../staging.js";
import { tableBytesOf, wasmReader } from "./read-fields.js";
import { packPatterns } from "./read-tables.js";

/** Kernels read and write whole vectors, two at a time. */
const OVERRUN_BYTES = 32;
/** For each of a run of 128 numbers, a note, 63 digits, and a shift or scale of as many. */
const SCRATCH_BYTES = 128 * (1 + 128);
/** For the gaps and descriptions that no caller counts. The arena's own scratch space is other kernels' to use. */
const SPARE_BYTES = 2 * 1024 * 1024;

export class WasmWorkspace implements Workspace {
  readonly backend = "simd";
  readonly arena: Arena;
  /** From address 0, so that a position in them is an address. */
  readonly records: Uint8Array;
  /** What one kernel at a time may use: room for all the text of a block, and for digits. */
  readonly dense: number;
  readonly scratch: number;
  private readonly addresses = new Map<unknown, number>();
  private next = 0;

  /** Pages that are never touched cost no memory. */
  constructor(recordBytes: number, fields: readonly ValueField[], otherBytes: number) {
    this.arena = new Arena(2 * recordBytes + SCRATCH_BYTES + SPARE_BYTES + tableBytesOf(fields) + otherBytes);
    this.records = this.allocate(recordBytes);
    this.dense = this.allocate(recordBytes).byteOffset;
    this.scratch = this.allocate(SCRATCH_BYTES).byteOffset;
  }

  allocate(size: number): Uint8Array {
    if (this.next + size + OVERRUN_BYTES > this.arena.bytes.length)
      fail("LIMIT_EXCEEDED", "the columns of one record take more room than was planned; choose some of its fields");
    const bytes = this.arena.view(this.next, size);
    this.next += Math.ceil(size / 16) * 16 + OVERRUN_BYTES;
    return bytes;
  }

  place(bytes: Uint8Array): number {
    const copy = this.allocate(bytes.length);
    copy.set(bytes);
    return copy.byteOffset;
  }

  /** The address that `make` gave for this key. */
  once(key: unknown, make: () => number): number {
    const address = this.addresses.get(key) ?? make();
    this.addresses.set(key, address);
    return address;
  }

  /** For a table that is kept, and so is known by itself. */
  placeOnce(table: Uint8Array): number {
    return this.once(table, () => this.place(table));
  }

  /** A module is compiled when one of its kernels is first asked for. */
  kernel(module: KernelModule, name: string): Export {
    return this.arena.exportsOf<Record<string, Export>>(module)[name];
  }

  moveOffsets(offsets: Int32Array, base: number): void {
    this.kernel(MODULE, "moveOffsets")(offsets.byteOffset, offsets.length, base);
  }

  listElements(outer: Items, offsets: Int32Array, stride: number, inner: Elements): void {
    const outers = [outer.starts.byteOffset, outer.ends.byteOffset, outer.count, offsets.byteOffset, stride];
    this.kernel(MODULE, "listElements")(
      ...outers,
      inner.starts.byteOffset,
      inner.ends.byteOffset,
      inner.holders.byteOffset,
    );
    inner.count = offsets[outer.count];
  }

  reader(field: ValueField, buffers: ValueBuffers): FieldReader {
    return wasmReader(this, field, buffers);
  }

  /** Places a `Field` of assembly/columns/read/field.ts, followed by the words of its kind. */
  placeField(field: ReadField, { flags, values, offsets }: ValueBuffers, words: readonly number[]): number {
    const { offset, length, nullFlags } = field;
    const patterns = this.once(field.patterns, () => this.place(packPatterns(field.patterns)));
    const buffers = [flags.byteOffset, values.byteOffset, offsets.byteOffset];
    return this.place(packWords([offset, length, nullFlags, patterns, ...buffers, ...words]));
  }
}
