// Reads Arrow record batches into blocks.

import { CompressionType, getCompressionCodec, setCompressionCodec, tableFromIPC } from "@uwdata/flechette";
import { memberNamed, recordPlanOf } from "../../columns/write/members.js";
import { placeColumns } from "../../columns/write/placed-columns.js";
import { FigurativeError, fail, withDetails } from "../../errors.js";
import type { Schema } from "../../layout/schema.js";
import { findColumn, isIgnored, isNotes } from "../../operations/encode/columns.js";
import type { Encoder } from "../../operations/encode/encoder.js";
import type { Origin } from "../../operations/encode/judge.js";
import { onlyTypeOf } from "../../operations/encode/types.js";
import { type ArrowArray, type Column, columnOf, type Run } from "./columns.js";
import { readerOf, type ValueReader } from "./json-values.js";
import { unpackLz4 } from "./lz4.js";
import { refuseArrow } from "./messages.js";

/** The library throws plain errors for damaged input, also when a value is read. */
function guarded<Result>(work: () => Result): Result {
  try {
    return work();
  } catch (error) {
    if (error instanceof FigurativeError) throw error;
    const { message } = error as Error;
    if (!message.includes("ZSTD")) return refuseArrow(message);
    return fail("INVALID_DATA", "Arrow IPC that is compressed with Zstandard is not read; write it plain or with LZ4");
  }
}

function decoded(ipc: Uint8Array | Uint8Array[]): { name: string; arrays: readonly ArrowArray[] }[] {
  const own = getCompressionCodec(CompressionType.LZ4_FRAME);
  // The registry is the whole program's, so it is left as it was found.
  setCompressionCodec(CompressionType.LZ4_FRAME, own ?? { decode: unpackLz4, encode: (bytes) => bytes });
  try {
    const { names, children } = tableFromIPC(ipc, { useBigInt: true });
    return children.map(({ data }, index) => ({ name: String(names[index]), arrays: data as unknown as ArrowArray[] }));
  } finally {
    setCompressionCodec(CompressionType.LZ4_FRAME, own as NonNullable<typeof own>);
  }
}

function convert(name: string, array: ArrowArray, run: Run): [string, Column] {
  return [name, withDetails({ item: name }, () => guarded(() => columnOf(array, run)))];
}

function notesIn(column: Column, count: number): (string | null)[] {
  const read = readerOf(column);
  return Array.from({ length: count }, (_, row) => read(row)?.toString() ?? null);
}

export class ArrowReader {
  /** The rows before the next. */
  rows = 0;
  private readonly type: number;
  private readonly schema: Schema;
  /** For each column's name, its key for `placeColumns`. */
  private readonly keys = new Map<string, string>();

  constructor(private readonly encoder: Encoder) {
    this.type = onlyTypeOf(encoder.types, encoder.settings);
    this.schema = encoder.types.list[this.type].schema;
  }

  /** Takes a schema and any number of record batches. */
  async read(ipc: Uint8Array | Uint8Array[]): Promise<void> {
    const { capacity, settings } = this.encoder;
    const isWanted = (name: string): boolean => !isIgnored(name, settings);
    const all = guarded(() => decoded(ipc));
    const columns = all.filter(({ name }) => isWanted(name));
    for (const { name } of columns) this.keyOf(name);
    this.encoder.lookForNotes(columns.map(({ name }) => name));
    for (const [batch, { length }] of all[0]?.arrays.entries() ?? []) {
      for (let first = 0; first < length; first += capacity) {
        const run = { first, count: Math.min(capacity, length - first), isWanted };
        await this.put(
          run.count,
          columns.map(({ name, arrays }) => convert(name, arrays[batch], run)),
        );
      }
    }
  }

  /** Nothing for the notes. */
  private keyOf(name: string): string | undefined {
    const { schema, keys } = this;
    const { settings } = this.encoder;
    if (keys.has(name) || isNotes(name)) return keys.get(name);
    const key = findColumn(name, settings, (spelling) => {
      memberNamed(schema, recordPlanOf(schema), undefined, spelling);
      return spelling;
    });
    keys.set(name, key);
    return key;
  }

  private async put(count: number, columns: readonly (readonly [string, Column])[]): Promise<void> {
    const { encoder, type, rows } = this;
    const fields: [string, Column][] = [];
    let notes: (string | null)[] | undefined;
    for (const [name, column] of columns) {
      const key = this.keyOf(name);
      if (key !== undefined) fields.push([key, column]);
      else notes = notesIn(column, count);
    }
    const placed = placeColumns(this.schema, encoder.stride, count, fields);
    let readers: (readonly [string, ValueReader])[] | undefined;
    const textOf = (row: number): string => {
      readers ??= columns.map(([name, column]) => [name, readerOf(column)]);
      return JSON.stringify(Object.fromEntries(readers.map(([name, read]) => [name, read(row)])));
    };
    const originOf = (row: number): Origin => ({ row: rows + row + 1, text: () => textOf(row) });
    await encoder.put({ count, parts: [{ type, count, placed, notes }], originOf });
    this.rows += count;
  }
}
