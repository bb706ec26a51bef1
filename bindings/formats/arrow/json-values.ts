// Reads single values of a column in a form that JSON holds exactly, for the rows that are rejected.

import type { ArrowColumn } from "../../columns/arrow-column.js";
import { arrowValues } from "../../columns/write/leaf-values.js";
import { toHex } from "../../encoding/charset.js";
import { faultsOf } from "../../errors.js";
import { hasBit } from "../../kernel/operands.js";
import type { Column } from "./columns.js";

export type ValueReader = (index: number) => unknown;

function forJson(value: unknown): unknown {
  if (value instanceof Uint8Array) return toHex(value);
  const isInexact = typeof value === "bigint" || (typeof value === "number" && !Number.isFinite(value));
  return isInexact ? String(value) : value;
}

function valueReaderOf(column: ArrowColumn): ValueReader {
  if (column.type === "struct") {
    const members = Object.entries(column.fields).map(([name, member]) => [name, readerOf(member)] as const);
    return (index) => Object.fromEntries(members.map(([name, read]) => [name, read(index)]));
  }
  if (column.type === "list") {
    const [{ offsets }, read] = [column, readerOf(column.elements)];
    return (index) => Array.from({ length: offsets[index + 1] - offsets[index] }, (_, at) => read(offsets[index] + at));
  }
  const values = arrowValues(column);
  return (index) => {
    try {
      return forJson(values.valueAt(index));
    } catch (error) {
      return faultsOf(error)[0].message;
    }
  };
}

export function readerOf(column: Column): ValueReader {
  if (!("type" in column)) return (index) => forJson(column[index]);
  const read = valueReaderOf(column);
  return (index) => (column.validity && !hasBit(column.validity, index) ? null : read(index));
}
