// Reads Arrow record batches into blocks.

import { memberNamed, recordPlanOf } from "../../columns/write/members.js";
import { placeColumns } from "../../columns/write/placed-columns.js";
import { withDetails } from "../../errors.js";
import type { ChunkReader, RandomAccess } from "../chunks.js";
import { findColumn, isIgnored, isNotes, spellingsOf, typeNamed } from "../column-finder.js";
import { type RowBlock, type RowFile, type RowPlace, type RowRequest, type RowTarget, ZONE_WARNING } from "../rows.js";
import type { RecordBatch } from "./arrays.js";
import { type Column, columnOf } from "./columns.js";
import { readerOf, type ValueReader } from "./json-values.js";
import { readIpc } from "./messages.js";
import { type ArrowField, allFields } from "./metadata.js";

/** For the batches of one schema. */
export class BatchReader {
  private readonly type: number;
  /** Those that are not passed over. Each has its key for `placeColumns`, but for the notes. */
  private readonly columns: { readonly index: number; readonly name: string; readonly key?: string }[];
  /** By their names, the keys of the members of structs that are not passed over. */
  private readonly memberKeys = new Map<string, string>();

  constructor(fields: readonly ArrowField[], request: RowRequest) {
    this.type = typeNamed(undefined, request);
    const { schema } = request.types[this.type];
    const member = (key: string) => memberNamed(schema, recordPlanOf(schema), undefined, key) && { key };
    this.columns = fields.flatMap(({ name }, index) => {
      const found = isNotes(name, request) ? {} : findColumn(name, schema, request, member);
      return found === "ignored" ? [] : [{ index, name, ...found }];
    });
    for (const { name, type } of allFields(this.columns.map(({ index }) => fields[index]))) {
      if (isIgnored(name, request)) continue;
      this.memberKeys.set(name, spellingsOf(name, schema)[0]);
      if (type.zone) request.warn({ ...ZONE_WARNING, item: name });
    }
  }

  get hasNotes(): boolean {
    return this.columns.some(({ key }) => key === undefined);
  }

  /** `before` is how many rows the input has before the batch. */
  *blocksOf({ length, arrays }: RecordBatch, before: number, target: RowTarget): Generator<RowBlock> {
    for (let first = 0; first < length; first += target.capacity) {
      const count = Math.min(target.capacity, length - first);
      const columns = this.columns.map(({ index, name }) =>
        withDetails({ item: name }, () => columnOf(arrays[index], first, count, this.memberKeys)),
      );
      yield this.blockOf(columns, count, before + first, target);
    }
  }

  private blockOf(columns: readonly Column[], count: number, before: number, target: RowTarget): RowBlock {
    const { type } = this;
    const fields: [string, Column][] = [];
    let notes: (string | null)[] | undefined;
    for (const [at, { key }] of this.columns.entries()) {
      if (key !== undefined) fields.push([key, columns[at]]);
      else notes = textsIn(readerOf(columns[at]), count);
    }
    const placed = placeColumns(target.types[type].schema, target.stride, count, fields);
    let readers: ValueReader[] | undefined;
    const textOf = (row: number): string => {
      readers ??= columns.map(readerOf);
      return JSON.stringify(Object.fromEntries(readers.map((read, at) => [this.columns[at].name, read(row)])));
    };
    const placeOf = (row: number): RowPlace => ({ row: before + row + 1, text: () => textOf(row) });
    return { count, byType: [{ type, count, placed, notes }], placeOf };
  }
}

function textsIn(read: ValueReader, count: number): (string | null)[] {
  return Array.from({ length: count }, (_, row) => read(row)?.toString() ?? null);
}

export async function openArrow(
  input: ChunkReader,
  file: RandomAccess | undefined,
  request: RowRequest,
): Promise<RowFile> {
  const messages = readIpc(input, file, request.warn);
  let reader = new BatchReader((await messages.next()).value.fields, request);
  return {
    hasNotes: reader.hasNotes,
    async *blocks(target) {
      let rows = 0;
      for await (const next of messages) {
        if ("fields" in next) reader = new BatchReader(next.fields, request);
        else {
          yield* reader.blocksOf(next, rows, target);
          rows += next.length;
        }
      }
    },
  };
}
