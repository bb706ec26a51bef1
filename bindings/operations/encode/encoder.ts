// What encoding is set up with, once on each thread: the record format, the memory, and a builder for each type.

import type { Chooser } from "../../batch/chooser.js";
import { cellCount } from "../../columns/cells.js";
import { recordPlanOf } from "../../columns/write/members.js";
import type { Warn } from "../../errors.js";
import { RowMemory } from "../../formats/row-memory.js";
import type { RowTarget } from "../../formats/rows.js";
import { checkCombination, kindOf } from "../../framing/record-format.js";
import type { Schema } from "../../layout/schema.js";
import { occursOf } from "../../layout/variable-tables.js";
import type { Setup, Sink } from "../operation.js";
import { formatFor } from "../record-reader.js";
import { BlockWriter } from "./block-writer.js";
import { nullsFor } from "./initial-record.js";
import type { EncodingOptions } from "./options.js";
import { RecordBuilder } from "./record-builder.js";

/** A block's records should stay in the cache while its columns are stored, but each column costs a call. */
const BLOCK_BYTES = 256 * 1024;
const WIDE_BLOCK_ROWS = 256;
const MOST_BLOCK_BYTES = 16 * 1024 * 1024;
const MOST_BLOCK_CELLS = 2 * 1024 * 1024;
const MOST_BLOCK_ROWS = 4096;
/** For the text that is being read, and what its reader has learnt of it. */
const READER_BYTES = 48 * 1024 * 1024;
/** A start and an end, for a value and for a part of its item. */
const CELL_BYTES = 16;

/** The values that one row can give, counting the items that redefine others. */
function mostCells({ nodes }: Schema): number {
  const elements = nodes.map(({ tables }) => tables.reduce((count, table) => count * occursOf(table).max, 1));
  return elements.reduce((sum, count) => sum + count, 1);
}

function capacityFor(schemas: readonly Schema[], stride: number): number {
  const cells = schemas.reduce((sum, schema) => sum + cellCount(recordPlanOf(schema)), 0);
  const wanted = Math.max(WIDE_BLOCK_ROWS, BLOCK_BYTES / stride);
  const most = Math.min(MOST_BLOCK_ROWS, MOST_BLOCK_BYTES / stride / schemas.length, MOST_BLOCK_CELLS / cells);
  return Math.max(1, Math.floor(Math.min(wanted, most)));
}

export class Encoder {
  readonly room: Pick<RowTarget, "stride" | "capacity" | "memory">;
  private readonly format: ReturnType<typeof formatFor>;
  private readonly builders: RecordBuilder[];
  private readonly merged: Uint8Array;
  private readonly ownBytes: number;

  constructor(
    private readonly chooser: Chooser,
    private readonly settings: EncodingOptions & Setup,
    private readonly warn: Warn,
  ) {
    const schemas = chooser.types.map(({ schema }) => schema);
    const longest = chooser.length;
    const format = formatFor(settings, longest);
    checkCombination(format);
    const stride = kindOf(format) === "f" ? (format.recordLength ?? longest) : longest;
    const capacity = capacityFor(schemas, stride);
    const rowBytes = schemas.reduce((sum, schema) => sum + 3 * stride + CELL_BYTES * mostCells(schema), stride);
    const fieldBytes = schemas.reduce((sum, { nodes }) => sum + 1024 * nodes.length, 0);
    const memory = RowMemory.of(READER_BYTES + fieldBytes + capacity * rowBytes, settings.backend ?? "auto");
    this.format = kindOf(format) === "f" ? { ...format, recordLength: stride } : format;
    this.room = { stride, capacity, memory };
    this.builders = schemas.map((schema) => {
      const options = { onInvalid: settings.onInvalid, nullAs: nullsFor(schema, schemas, settings.nullAs) };
      return new RecordBuilder(schema, stride, capacity, memory, options, warn);
    });
    this.merged = memory.take(capacity * stride);
    this.ownBytes = memory.used;
  }

  /** Before another file is read. */
  freeReaderMemory(): void {
    this.room.memory.used = this.ownBytes;
  }

  /** With `continues`, the records are to follow those of an earlier piece. */
  begin(sink: Sink, continues = false): BlockWriter {
    const { chooser, settings, format, builders, merged, warn } = this;
    return new BlockWriter({ chooser, settings, format, builders, merged, warn }, sink, continues);
  }
}
