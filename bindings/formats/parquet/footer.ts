// Joins Parquet files into one: their columns make row groups, which follow each other under one footer.

import { joinBytes } from "../../encoding/charset.js";
import { viewOf } from "../../kernel/operands.js";
import type { Envelope, Section } from "../file-format.js";
import { utf8 } from "../text/line-writer.js";
import { readStruct, STRUCT, type ThriftList, type ThriftStruct, type ThriftValue, writeStruct } from "./thrift.js";

const MAGIC = "PAR1";
/** Each part costs a write, so more columns than this are copied into one. */
const MOST_PARTS = 64;

// The numbers of fields in parquet.thrift.
export const FILE = { rows: 3, rowGroups: 4 };
export const ROW_GROUP = { columns: 1, rows: 3, sizes: [2, 6], offsets: [5], ordinal: 7 };
export const CHUNK = { offsets: [2], metadata: 3, pageIndexes: [4, 5, 6, 7] };
export const METADATA = { size: 7, offsets: [9, 10, 11], dataPage: 9, dictionaryPage: 11 };

export function fieldOf<Value extends ThriftValue>(struct: ThriftStruct, id: number): Value {
  return struct.get(id)?.value as Value;
}

export function setField(struct: ThriftStruct, id: number, value: ThriftValue): void {
  const field = struct.get(id);
  if (field) field.value = value;
}

export function structsOf(struct: ThriftStruct, id: number): ThriftStruct[] {
  return fieldOf<ThriftList>(struct, id).elements as ThriftStruct[];
}

/** An offset of 0 stands for none. */
function moveOffsets(struct: ThriftStruct, ids: readonly number[], distance: number): void {
  for (const id of ids) {
    const offset = fieldOf<number>(struct, id);
    if (offset) setField(struct, id, offset + distance);
  }
}

export function moveChunk(chunk: ThriftStruct, distance: number): void {
  moveOffsets(chunk, CHUNK.offsets, distance);
  moveOffsets(fieldOf(chunk, CHUNK.metadata), METADATA.offsets, distance);
}

function footerOf(file: Uint8Array): ThriftStruct {
  const sizeAt = file.length - MAGIC.length - 4;
  return readStruct(file.subarray(sizeAt - viewOf(file).getUint32(sizeAt, true), sizeAt));
}

/** A file of one row group, and the index among all the table's leaves of each of its columns. */
export interface SomeColumns {
  readonly file: Uint8Array;
  readonly leaves: readonly number[];
}

/** One row group of the files' columns. Its description has the offsets that it would have as a file's first. */
export function joinColumns(files: readonly SomeColumns[]): Section {
  const rowGroups = files.map(({ file }) => structsOf(footerOf(file), FILE.rowGroups)[0]);
  const columns: { file: Uint8Array; chunk: ThriftStruct }[] = [];
  for (const [index, { file, leaves }] of files.entries()) {
    for (const [at, chunk] of structsOf(rowGroups[index], ROW_GROUP.columns).entries())
      columns[leaves[at]] = { file, chunk };
  }
  let end = MAGIC.length;
  const parts = columns.map(({ file, chunk }) => {
    const metadata = fieldOf<ThriftStruct>(chunk, CHUNK.metadata);
    const start = fieldOf<number>(metadata, METADATA.dictionaryPage) || fieldOf<number>(metadata, METADATA.dataPage);
    const size = fieldOf<number>(metadata, METADATA.size);
    moveChunk(chunk, end - start);
    // These optional indexes lie behind the row group, and are left out.
    for (const id of CHUNK.pageIndexes) chunk.delete(id);
    end += size;
    return file.subarray(start, start + size);
  });
  const [joined] = rowGroups;
  for (const id of ROW_GROUP.sizes)
    setField(
      joined,
      id,
      rowGroups.reduce((sum, group) => sum + fieldOf<number>(group, id), 0),
    );
  setField(joined, ROW_GROUP.columns, { type: STRUCT, elements: columns.map(({ chunk }) => chunk) });
  joined.delete(ROW_GROUP.ordinal);
  return { parts: parts.length > MOST_PARTS ? [joinBytes(parts)] : parts, description: writeStruct(joined) };
}

/** `empty` is a file with no rows, whose footer has the schema. */
export function parquetEnvelope(empty: Uint8Array): Envelope {
  const rowGroups: Uint8Array[] = [];
  let distance = 0;
  let rows = 0;
  return {
    head: utf8(MAGIC),
    add({ size, description }) {
      const rowGroup = readStruct(description as Uint8Array);
      moveOffsets(rowGroup, ROW_GROUP.offsets, distance);
      for (const chunk of structsOf(rowGroup, ROW_GROUP.columns)) moveChunk(chunk, distance);
      rows += fieldOf<number>(rowGroup, ROW_GROUP.rows);
      rowGroups.push(writeStruct(rowGroup));
      distance += size;
    },
    tail() {
      const file = footerOf(empty);
      setField(file, FILE.rows, rows);
      setField(file, FILE.rowGroups, { type: STRUCT, elements: rowGroups });
      const footer = writeStruct(file);
      const size = new Uint8Array(4);
      viewOf(size).setUint32(0, footer.length, true);
      return [footer, size, utf8(MAGIC)];
    },
  };
}
