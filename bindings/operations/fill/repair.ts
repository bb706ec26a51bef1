// The repair that `fill` makes in the records of each type, and its counts.

import type { RepairOptions, RepairReport } from "../../batch/repair.js";
import { bitmapLength, clearBit } from "../../kernel/operands.js";
import type { Schema } from "../../layout/schema.js";
import type { Batch } from "../../records/batch.js";
import { emptyBatch, fieldsByType } from "../types.js";

export type RepairChoice = Omit<RepairOptions, "where">;

export interface RepairTotal extends Pick<RepairReport, "skipped"> {
  /** Of the type. */
  readonly name: string;
  readonly fields: { readonly name: string; repaired: number }[];
}

export function addRepaired(total: RepairTotal, fields: RepairReport["fields"]): void {
  for (const [index, { repaired }] of fields.entries()) total.fields[index].repaired += repaired;
}

function allOf(count: number): Uint8Array {
  const bitmap = new Uint8Array(bitmapLength(count)).fill(0xff);
  for (let index = count; index < 8 * bitmap.length; index++) clearBit(bitmap, index);
  return bitmap;
}

class Repairer {
  readonly total: RepairTotal;

  constructor(
    name: string,
    schema: Schema,
    private readonly choice: RepairChoice,
  ) {
    const { fields, skipped } = emptyBatch(schema).repair(choice);
    this.total = { name, fields: fields.map((field) => ({ ...field })), skipped };
  }

  /** A blank line is left out, so that it does not become a record of zeros. */
  repair(batch: Batch, chosen: Uint8Array | undefined, blanks: readonly number[] = []): void {
    let where = chosen;
    if (blanks.length > 0) {
      where = chosen?.slice() ?? allOf(batch.count);
      for (const index of blanks) clearBit(where, index);
    }
    addRepaired(this.total, batch.repair({ ...this.choice, where }).fields);
  }
}

export function repairersFor(types: readonly { name: string; schema: Schema }[], choice: RepairChoice): Repairer[] {
  const schemas = types.map(({ schema }) => schema);
  const fields = fieldsByType(schemas, choice.fields);
  return types.map(({ name, schema }, type) => new Repairer(name, schema, { ...choice, fields: fields[type] }));
}
