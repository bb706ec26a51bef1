// Joins Parquet files of one schema into one: their row groups follow each other, and one footer describes them all.

import { joinBytes } from "../../encoding/charset.js";
import { viewOf } from "../../kernel/operands.js";
import type { Envelope, Piece } from "../file-format.js";
import { utf8 } from "../text/line-writer.js";
import { readStruct, STRUCT, type ThriftList, type ThriftStruct, type ThriftValue, writeStruct } from "./thrift.js";

const MAGIC = "PAR1";

// The numbers of fields in parquet.thrift.
const FILE = { rows: 3, rowGroups: 4 };
const ROW_GROUP = { columns: 1, rows: 3, offsets: [5], ordinal: 7 };
const CHUNK = { offsets: [2], metadata: 3, pageIndexes: [4, 5, 6, 7] };
const METADATA = { size: 7, offsets: [9, 10, 11], dataPage: 9, dictionaryPage: 11 };

function fieldOf<Value extends ThriftValue>(struct: ThriftStruct, id: number): Value {
  return struct.get(id)?.value as Value;
}

function setField(struct: ThriftStruct, id: number, value: ThriftValue): void {
  const field = struct.get(id);
  if (field) field.value = value;
}

function structsOf(struct: ThriftStruct, id: number): ThriftStruct[] {
  return fieldOf<ThriftList>(struct, id).elements as ThriftStruct[];
}

/** An offset of 0 stands for none. */
function moveOffsets(struct: ThriftStruct, ids: readonly number[], distance: number): void {
  for (const id of ids) {
    const offset = fieldOf<number>(struct, id);
    if (offset) setField(struct, id, offset + distance);
  }
}

function moveRowGroup(rowGroup: ThriftStruct, distance: number): void {
  moveOffsets(rowGroup, ROW_GROUP.offsets, distance);
  rowGroup.delete(ROW_GROUP.ordinal);
  for (const chunk of structsOf(rowGroup, ROW_GROUP.columns)) {
    moveOffsets(chunk, CHUNK.offsets, distance);
    moveOffsets(fieldOf(chunk, CHUNK.metadata), METADATA.offsets, distance);
    // These optional indexes lie behind the row groups, and are left out.
    for (const id of CHUNK.pageIndexes) chunk.delete(id);
  }
}

function chunkEnd(chunk: ThriftStruct): number {
  const metadata = fieldOf<ThriftStruct>(chunk, CHUNK.metadata);
  const start = fieldOf<number>(metadata, METADATA.dictionaryPage) || fieldOf<number>(metadata, METADATA.dataPage);
  return start + fieldOf<number>(metadata, METADATA.size);
}

/** A whole file's row groups, and its footer. */
export function pieceOfFile(file: Uint8Array): Piece {
  const sizeAt = file.length - MAGIC.length - 4;
  const footer = file.slice(sizeAt - viewOf(file).getUint32(sizeAt, true), sizeAt);
  const chunks = structsOf(readStruct(footer), FILE.rowGroups).flatMap((group) => structsOf(group, ROW_GROUP.columns));
  const end = chunks.reduce((last, chunk) => Math.max(last, chunkEnd(chunk)), MAGIC.length);
  return { parts: [file.subarray(MAGIC.length, end)], description: footer };
}

/** `empty` is the piece of a file with no rows, whose footer has the schema. */
export function parquetEnvelope(empty: Piece): Envelope {
  const rowGroups: Uint8Array[] = [];
  let distance = 0;
  let rows = 0;
  return {
    head: utf8(MAGIC),
    add({ size, description }) {
      for (const rowGroup of structsOf(readStruct(description as Uint8Array), FILE.rowGroups)) {
        moveRowGroup(rowGroup, distance);
        rows += fieldOf<number>(rowGroup, ROW_GROUP.rows);
        rowGroups.push(joinBytes(writeStruct(rowGroup)));
      }
      distance += size;
    },
    tail() {
      const file = readStruct(empty.description as Uint8Array);
      setField(file, FILE.rows, rows);
      setField(file, FILE.rowGroups, { type: STRUCT, elements: rowGroups });
      const footer = joinBytes(writeStruct(file));
      const size = new Uint8Array(4);
      viewOf(size).setUint32(0, footer.length, true);
      return [footer, size, utf8(MAGIC)];
    },
  };
}
