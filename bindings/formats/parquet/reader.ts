// Reads Parquet, a row group at a time, by way of parquet-wasm and Arrow IPC.
//
// The library's own reader of large files runs in promises, where a trap on damaged data ends the process. So each row
// group is made a file of its own and read by a plain call, around which a `catch` works.

import { readBatches, readSchema } from "../arrow/messages.js";
import { type ArrowField, allFields } from "../arrow/metadata.js";
import { BatchReader } from "../arrow/reader.js";
import { ChunkReader, type RandomAccess } from "../chunks.js";
import type { RowBlock, RowFile, RowRange, RowRequest, RowTarget } from "../rows.js";
import { discardParquet, loadParquet, type ParquetLibrary } from "./library.js";
import { RowGroups, refuseParquet } from "./row-groups.js";

/** The rows of one call take about so many bytes as records, unless that makes more than MOST_CALLS for a group. */
const CALL_BYTES = 32 * 1024 * 1024;
const MOST_CALLS = 8;
const BLOCKS_IN_A_BATCH = 8;
/** Parquet stores these as bare integers, where it has no type with their unit. */
const TIME_TYPES = ["Date", "Time", "Timestamp", "Duration"];

function guarded<Result>(work: () => Result): Result {
  try {
    return work();
  } catch (error) {
    const isTrap = error instanceof WebAssembly.RuntimeError || error instanceof RangeError;
    if (isTrap) discardParquet();
    return refuseParquet(isTrap ? "its data is damaged" : error instanceof Error ? error.message : String(error));
  }
}

function leavesOf(fields: readonly ArrowField[]): ArrowField[] {
  return allFields(fields).filter(({ children, type }) => children.length === 0 && type.name !== "Struct");
}

/** The columns as Parquet's own types give them, but for INT96 and for what only the writer's Arrow schema tells. */
async function fieldsOf(groups: RowGroups, library: ParquetLibrary): Promise<ArrowField[]> {
  const fields = await readSchema(new ChunkReader([guarded(() => library.readSchema(groups.empty()).intoIPCStream())]));
  const hint = groups.arrowSchema && (await readSchema(new ChunkReader([groups.arrowSchema])).catch(() => []));
  const [leaves, hinted] = [leavesOf(fields), leavesOf(hint ?? [])];
  for (const [index, leaf] of leaves.entries()) {
    const { type } = hinted.length === leaves.length ? hinted[index] : leaf;
    const isTime =
      leaf.type.name === "Int" && TIME_TYPES.includes(type.name) && [0, leaf.type.width].includes(type.width);
    if (groups.int96Leaves.has(index)) leaf.type = { name: "Int96", width: 12, zone: type.zone };
    else if (isTime) leaf.type = type;
  }
  return fields;
}

/** The Arrow IPC streams of a file of one row group. */
async function* streamsOf(file: Uint8Array, rows: number, { stride, capacity }: RowTarget): AsyncGenerator<Uint8Array> {
  const batchSize = BLOCKS_IN_A_BATCH * capacity;
  const limit = batchSize * Math.ceil(Math.max(CALL_BYTES / stride, rows / MOST_CALLS) / batchSize);
  for (let offset = 0; offset < rows; offset += limit) {
    const library = await loadParquet();
    const table = guarded(() => library.readParquet(file, { batchSize, offset, limit }));
    const batches = guarded(() => table.recordBatches());
    table.free();
    try {
      for (let batch = batches.shift(); batch; batch = batches.shift()) {
        const whole = batch;
        yield guarded(() => whole.intoIPCStream());
      }
    } finally {
      for (const batch of batches) batch.free();
    }
  }
}

export async function openParquet(file: RandomAccess, request: RowRequest): Promise<RowFile> {
  const groups = await RowGroups.of(file);
  const fields = await fieldsOf(groups, await loadParquet());
  const reader = new BatchReader(fields, request);
  async function* blocksIn({ start: group, first }: RowRange, target: RowTarget): AsyncGenerator<RowBlock> {
    const { rows } = groups.sizes[group];
    let seen = 0;
    for await (const stream of streamsOf(await groups.fileOf(group), rows, target)) {
      const input = new ChunkReader([stream]);
      await readSchema(input);
      for await (const batch of readBatches(input, fields)) {
        yield* reader.blocksOf(batch, first + seen, target);
        seen += batch.length;
      }
    }
    if (seen !== rows) refuseParquet(`row group ${group + 1} has ${seen} rows, but its footer says ${rows}`);
  }
  let before = 0;
  const ranges = groups.sizes.map(({ rows, bytes }, group) => {
    before += rows;
    return { start: group, bytes, first: before - rows };
  });
  return {
    async *blocks(target, range) {
      for (const each of range ? [range] : ranges) yield* blocksIn(each, target);
    },
    hasNotes: reader.hasNotes,
    ranges: ranges.length > 1 ? () => ranges : undefined,
  };
}
