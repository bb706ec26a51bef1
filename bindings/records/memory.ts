// Finds a batch its memory: new, or the bytes of a caller.

import { checkBytes, checkedLater, checkInteger, checkShape, outputArray } from "../arguments.js";
import type { BackendOption } from "../batch/backend-option.js";
import { runnerOf, type ThreadPool } from "../batch/pool.js";
import type { BatchState } from "../batch/state.js";
import { fail } from "../errors.js";
import { allocateCoreBytes, checkBackend, kernelFor } from "../kernel/backend.js";
import { bytesOf } from "../kernel/operands.js";
import type { Layout } from "../layout/layout.js";
import { schemaOf } from "../layout/schema.js";

/** What `allocate` takes. */
export interface AllocateOptions extends BackendOption {
  /** Puts the records in shared memory, and splits large work on them among the pool's threads. JS uses one thread. */
  readonly pool?: ThreadPool;
}

/** What `wrap` takes. */
export interface WrapOptions extends BackendOption {
  /** Bytes from one record to the next, if that is more than the layout's length. */
  readonly stride?: number;
  /** For variable-length records, the bytes that each has. A field that ends past that is not read. */
  readonly lengths?: Uint32Array;
}

type Records = Omit<BatchState, "warn">;

export function newRecords(layout: Layout, count: number, options: AllocateOptions = {}): Records {
  const schema = schemaOf(layout);
  const stride = schema.layout.length;
  const checks = { backend: checkBackend, pool: checkedLater<ThreadPool> };
  const { backend = "auto", pool } = checkShape<AllocateOptions>(options, "options", checks);
  const size = checkInteger(count, "count") * stride;
  const runner = pool === undefined ? undefined : runnerOf(pool);
  return { schema, stride, count, ...allocateCoreBytes(size, backend, runner) };
}

export function recordsIn(layout: Layout, buffer: Uint8Array, options: WrapOptions = {}): Records {
  const schema = schemaOf(layout);
  const { length } = schema.layout;
  const checks = {
    backend: checkBackend,
    stride: (value: unknown, name: string) => checkInteger(value, name, length),
    lengths: checkedLater<Uint32Array>,
  };
  const { backend = "auto", stride = length, lengths: given } = checkShape<WrapOptions>(options, "options", checks);
  const size = checkBytes(buffer, "the buffer").length;
  if (size % stride !== 0) {
    const message = `${size} bytes are not a whole number of ${stride}-byte records: ${size % stride} are left over`;
    fail("RECORD_FORMAT", message, { offset: size - (size % stride) });
  }
  const count = size / stride;
  const lengths = given && outputArray(given, Uint32Array, count, "options.lengths");
  if (lengths?.some((recordLength) => recordLength > stride))
    fail("OUT_OF_RANGE", `a record's length is more than the stride of ${stride}`);
  // A view of our own has a fixed length, and none of the methods that Buffer overrides with slower ones.
  return {
    schema,
    stride,
    count,
    lengths,
    bytes: size > 0 ? bytesOf(buffer) : new Uint8Array(0),
    kernel: kernelFor(backend),
  };
}
