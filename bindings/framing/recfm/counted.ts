// Records with nothing between them, each as long as its DEPENDING ON counters make it.

import { fail } from "../../errors.js";
import { SHORT } from "../../kernel/kernel-variable.js";
import { recordLocatorOf } from "../../layout/record-locator.js";
import type { Schema } from "../../layout/schema.js";
import { describeAbsence, variableTablesOf } from "../../layout/variable-tables.js";
import { type Context, Cutter, type Recfm } from "./recfm.js";

export function hasCounters(schema: Schema): boolean {
  return variableTablesOf(schema).list.length > 0;
}

function checkCounters({ schema }: Context): void {
  if (!hasCounters(schema))
    fail("INVALID_ARGUMENT", `recfm odo needs an OCCURS DEPENDING ON, and ${schema.layout.name} has none of its own`);
}

function describeCounter(schema: Schema, absence: number): string {
  return describeAbsence(schema, absence, schema.layout.name).message;
}

class CountedCutter extends Cutter {
  private readonly locator = recordLocatorOf(this.context.schema);

  next(): boolean {
    const { bytes, position: at } = this;
    const left = bytes.length - at;
    if (left === 0) return false;
    const size = this.locator.at(bytes, at, left).recordLength();
    if (size > 0 && size <= left) return this.found(at, size, at + size);
    if (size < SHORT) this.refuse("record", at, 0, `has no length: ${describeCounter(this.context.schema, size)}`);
    if (size === 0) this.refuse("record", at, 0, "has no bytes by its counters");
    if (!this.isLast) return false;
    const problem = size === SHORT ? "ends before its counter does" : `has ${size} bytes by its counters`;
    return this.refuse("record", at, 0, `${problem}, but only ${left} are left`);
  }
}

export const counted: Recfm = {
  cutter(context) {
    checkCounters(context);
    return new CountedCutter(context);
  },
  joiner(context, packer) {
    checkCounters(context);
    const locator = recordLocatorOf(context.schema);
    return {
      put(at, size) {
        const length = locator.at(packer.records, at, size).recordLength();
        if (length < 0) fail("RECORD_FORMAT", `has no length: ${describeCounter(context.schema, length)}`);
        if (length !== size) fail("RECORD_FORMAT", `has ${size} bytes, but its counters make it ${length}`);
        packer.addPiece(at, size);
      },
    };
  },
};
