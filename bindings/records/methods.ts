// The methods that the main entry's batches add to the core's.

import { checkedLater, checkShape, checkString, listOf, outputArray, refuseArgument } from "../arguments.js";
import { Locator } from "../batch/locator.js";
import { withOrigin } from "../batch/origins.js";
import { checkIndex } from "../batch/record-index.js";
import { keptTypePlan, matchTypes } from "../batch/record-types.js";
import { type RepairOptions, type RepairReport, repair } from "../batch/repair.js";
import { replace } from "../batch/replace.js";
import { checkKeySpace, type NormalizedKeys, planKeys, type SortKey, sortOrder, writeKeys } from "../batch/sort.js";
import { take } from "../batch/take.js";
import type { Selection, WhereOption } from "../batch/where.js";
import type { ArrowColumns } from "../columns/arrow-column.js";
import { move } from "../columns/move/move.js";
import { type ReadColumnsOptions, readColumns } from "../columns/read.js";
import { type RecordValue, readRecord } from "../columns/read-record.js";
import type { WriteColumnsOptions } from "../columns/write/options.js";
import { type ColumnInput, writeColumns } from "../columns/write/write-columns.js";
import { type RecordOf, writeRecord } from "../columns/write/write-record.js";
import type { Layout } from "../layout/layout.js";
import type { Constant, ConstantInput, Value } from "../rules/constants/constant.js";
import type { Batch, MoveOptions, TypedRecords, TypeOptions } from "./batch.js";
import type { IntoOption } from "./core-batch.js";
import { CoreMethods, intoOf, whereOf } from "./core-methods.js";
import { readField, writeField } from "./values.js";

export class BatchMethods extends CoreMethods implements Batch {
  replace(field: string, from: ConstantInput, to: ConstantInput, options?: WhereOption): void {
    replace(this.live(), field, from, to, whereOf(options));
  }

  move(from: string, to: string, options: MoveOptions = {}): void {
    const { source = this, where } = checkShape<MoveOptions>(options, "options", {
      source: checkedLater,
      where: checkedLater,
    });
    if (!(source instanceof BatchMethods)) refuseArgument("options.source", "a batch", source);
    move(this.live(), source.live(), from, to, where);
  }

  repair(options?: RepairOptions): RepairReport {
    return repair(this.live(), options);
  }

  usedLengths(): Uint32Array {
    return new Locator(this.live()).bytesInUse();
  }

  byType(types: readonly string[], options: TypeOptions = {}): TypedRecords {
    const state = this.live();
    const { layouts = [] } = checkShape<TypeOptions>(options, "options", { layouts: listOf(checkedLater<Layout>) });
    const plan = keptTypePlan(state, layouts, types);
    const matches = matchTypes(state, plan);
    for (const { where } of [...matches.types, matches.untyped]) withOrigin(where, this.origin);
    return {
      types: plan.types.map(({ name, schema }, index) => ({
        name,
        batch: this.view({ ...state, schema }, this.start),
        ...matches.types[index],
      })),
      untyped: matches.untyped,
    };
  }

  sortOrder(keys: readonly SortKey[], options?: IntoOption<Uint32Array>): Uint32Array {
    const state = this.live();
    return sortOrder(state, planKeys(state, keys), outputArray(intoOf(options), Uint32Array, this.count));
  }

  sortKeys(keys: readonly SortKey[], options?: IntoOption<Uint8Array>): NormalizedKeys {
    const state = this.live();
    const plan = planKeys(state, keys);
    checkKeySpace(this.count, plan.width);
    const bytes = outputArray(intoOf(options), Uint8Array, this.count * plan.width);
    writeKeys(state, plan, bytes);
    return { bytes, width: plan.width };
  }

  readColumns(options?: ReadColumnsOptions): ArrowColumns {
    return readColumns(this.live(), options);
  }

  writeColumns(columns: Readonly<Record<string, ColumnInput>>, options?: WriteColumnsOptions): void {
    writeColumns(this.live(), columns, options);
  }

  readRecord<Shape = Record<string, RecordValue>>(index: number, options?: ReadColumnsOptions): Shape {
    return readRecord(this.live(), index, options) as Shape;
  }

  writeRecord<Shape extends RecordOf<Shape>>(index: number, values: Shape, options?: WriteColumnsOptions): void {
    const state = this.live();
    writeRecord(state, checkIndex(state, index), values, options);
  }

  read(index: number, field: string): string {
    return readField(this.live(), index, checkString(field, "the field"));
  }

  write(index: number, field: string, value: Value | Constant): void {
    writeField(this.live(), index, checkString(field, "the field"), value);
  }

  take(which?: Selection | Uint32Array): Batch {
    return new BatchMethods(take(this.live(), which));
  }
}
