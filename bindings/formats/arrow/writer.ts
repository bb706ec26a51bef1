// Arrow IPC: the stream format, and the file format, which is that stream between a mark and an index.

import { joinBytes } from "../../encoding/charset.js";
import { viewOf } from "../../kernel/operands.js";
import { arrangedPlan, type ColumnOptions } from "../column-names.js";
import type { Envelope, FileFormat, Table } from "../file-format.js";
import { utf8 } from "../text/line-writer.js";
import { batchWriter, fieldsOf, streamParts } from "./stream-writer.js";

/** Large enough for a reader to work well on, and small enough to be in the cache when it is written. */
const BATCH_BYTES = 2 * 1024 * 1024;
const MAGIC = "ARROW1";
/** Every message starts with FFFFFFFF and the size of its description. A size of 0 ends the stream. */
const PREFIX_BYTES = 8;
const METADATA_V5 = 4;

/** Where a record batch is in the file, and the sizes of its description and its buffers. */
type Block = readonly [offset: number, metadataBytes: number, bodyBytes: number];

function emptyStream(table: Table): { schema: Uint8Array; end: Uint8Array } {
  const stream = joinBytes(streamParts(fieldsOf(table)));
  return { schema: stream.subarray(0, -PREFIX_BYTES), end: stream.subarray(-PREFIX_BYTES) };
}

/** Where the Schema table is in the flatbuffer of a schema message, whose third field it is. */
function schemaTableAt(message: DataView): number {
  const root = message.getUint32(0, true);
  const field = root + message.getUint16(root - message.getInt32(root, true) + 8, true);
  return field + message.getUint32(field, true);
}

/**
 * The Footer flatbuffer, which flechette writes only for a table that it holds whole. Offsets in a flatbuffer are
 * relative, so the schema message is copied in as it is, and pointed into.
 */
function footerOf(schemaMessage: Uint8Array, blocks: readonly Block[]): Uint8Array {
  const [vtableAt, tableAt, dictionariesAt, batchesAt] = [4, 16, 36, 44];
  const message = schemaMessage.subarray(PREFIX_BYTES);
  const messageAt = batchesAt + 4 + 24 * blocks.length;
  const footer = new Uint8Array(messageAt + message.length);
  const view = viewOf(footer);
  footer.set(message, messageAt);
  view.setUint32(0, tableAt, true);
  // The sizes of the vtable and the table; then where in it the version, schema, dictionaries and batches are.
  for (const [index, value] of [12, 20, 16, 4, 8, 12].entries()) view.setUint16(vtableAt + 2 * index, value, true);
  view.setInt32(tableAt, tableAt - vtableAt, true);
  for (const [index, target] of [messageAt + schemaTableAt(viewOf(message)), dictionariesAt, batchesAt].entries()) {
    const at = tableAt + 4 + 4 * index;
    view.setUint32(at, target - at, true);
  }
  view.setUint16(tableAt + 16, METADATA_V5, true);
  view.setUint32(batchesAt, blocks.length, true);
  for (const [index, value] of blocks.flat().entries())
    view.setBigInt64(batchesAt + 4 + 8 * index, BigInt(value), true);
  return footer;
}

function fileEnvelope(table: Table): Envelope {
  const { schema, end } = emptyStream(table);
  const head = joinBytes([utf8(`${MAGIC}\0\0`), schema]);
  const blocks: Block[] = [];
  let offset = head.length;
  return {
    head,
    add({ size, description }) {
      const metadataBytes = PREFIX_BYTES + viewOf(description as Uint8Array).getUint32(4, true);
      blocks.push([offset, metadataBytes, size - metadataBytes]);
      offset += size;
    },
    tail() {
      const footer = footerOf(schema, blocks);
      const size = new Uint8Array(4);
      viewOf(size).setUint32(0, footer.length, true);
      return [end, footer, size, utf8(MAGIC)];
    },
  };
}

function streamEnvelope(table: Table): Envelope {
  const { schema, end } = emptyStream(table);
  return { head: schema, add() {}, tail: () => [end] };
}

export function arrowFormat(isFile: boolean, options: ColumnOptions): FileFormat {
  return {
    isText: false,
    flushBytes: BATCH_BYTES,
    arrange: (schema, plan) => arrangedPlan(schema, plan, options),
    spaceFor: () => 0,
    writer(table, reader, flushRecords) {
      // The schema's parts come first, and the end mark is the last.
      const fields = fieldsOf(table);
      const schemaParts = streamParts(fields).length - 1;
      return batchWriter(table, reader, flushRecords, (columns) => {
        const parts = streamParts(fields, columns).slice(schemaParts, -1);
        return { parts, description: parts[0].slice(0, PREFIX_BYTES) };
      });
    },
    envelope: isFile ? fileEnvelope : streamEnvelope,
  };
}
