// Columns for the tests of writing, and a way to store one that tells what the kernels left over.

import { placeColumns } from "../../bindings/columns/write/placed-columns.ts";
import { columnFieldOf } from "../../bindings/columns/write/stored-field.ts";
import { allocate, parseLayout } from "../../bindings/index.ts";
import { kernelsFor } from "../../bindings/kernel/backend.ts";
import { STORE_KERNELS } from "../../bindings/kernel/columns/write/family.ts";
import { hasKernel } from "../../bindings/kernel/columns/write/store.ts";
import { schemaOf } from "../../bindings/layout/schema.ts";
import { hex, record } from "../support/helpers.js";

export function bitmapOf(values) {
  const validity = new Uint8Array(Math.ceil(values.length / 8));
  for (const [index, value] of values.entries()) if (value !== null) validity[index >> 3] |= 1 << (index & 7);
  return { length: values.length, nullCount: values.filter((value) => value === null).length, validity };
}

export function utf8Column(values) {
  const parts = values.map((value) => Buffer.from(value ?? ""));
  const offsets = new Int32Array(values.length + 1);
  for (const [index, part] of parts.entries()) offsets[index + 1] = offsets[index] + part.length;
  return { type: "utf8", ...bitmapOf(values), offsets, values: Buffer.concat(parts) };
}

export function decimalColumn(unscaled, scale, words) {
  const values = new Uint32Array(words * unscaled.length);
  values.forEach((_, at) => {
    values[at] = Number(BigInt.asUintN(32, (unscaled[Math.floor(at / words)] ?? 0n) >> BigInt(32 * (at % words))));
  });
  return { type: `decimal${32 * words}`, ...bitmapOf(unscaled), precision: 38, scale, values };
}

export function countColumn(type, values) {
  return { type, length: values.length, nullCount: 0, values };
}

const GUARD = 0xa5;
let linearMemory;

/** Room in one linear memory, since making another takes longer than most of these tests' work. */
export function inLinearMemory(size) {
  linearMemory ??= allocate(parseLayout(record("F PIC X(1000)")), 500, { backend: "simd" }).bytes;
  return linearMemory.subarray(0, size);
}

/**
 * What the kernel alone stores in the field F of a layout: for each value its bytes in hex, or null if it is left over.
 * Throws if any byte outside the field changes, or if records outside linear memory get other bytes.
 */
export function storedByKernel(layout, column, backend, fieldOf = columnFieldOf) {
  const count = column.length;
  const stride = layout.length;
  const [{ leaf, values }] = placeColumns(schemaOf(layout), stride, count, [["F", column]]).leaves;
  const field = fieldOf(leaf.storage);
  if (!hasKernel(values.stored, field)) throw new Error("there is no kernel for this column");
  const { offset } = leaf;
  const kernel = kernelsFor(STORE_KERNELS, backend);
  const memories = [new Uint8Array(count * stride)];
  if (backend === "simd") memories.unshift(inLinearMemory(count * stride));
  const [results, outside = results] = memories.map((bytes) => {
    const left = new Set();
    const places = { bytes: bytes.fill(GUARD), offset, stride, first: 0, end: count };
    kernel.store(values.stored, values.validity, field, places, (index) => left.add(index));
    const isOutside = (at) => at % stride < offset || at % stride >= offset + field.length;
    if (bytes.some((byte, at) => byte !== GUARD && isOutside(at))) throw new Error("a byte outside the field changed");
    return Array.from({ length: count }, (_, index) =>
      left.has(index) ? null : hex(bytes.subarray(index * stride + offset, index * stride + offset + field.length)),
    );
  });
  if (results.join() !== outside.join()) throw new Error("records outside linear memory got other bytes");
  return results;
}

/** The first few values whose bytes are not the expected ones. */
export function differences(values, found, expected) {
  const rows = Array.from(values, (value, index) => ({ value, found: found[index], expected: expected[index] }));
  return rows.filter((row) => row.found !== row.expected).slice(0, 3);
}

/** A record of the field F between two others. */
export function layoutAround(clauses, rules) {
  if (rules.name === "rpg")
    return parseLayout(`**free\ndcl-ds r;\na char(1);\nF ${clauses};\nz char(1);\nend-ds;`, rules);
  return parseLayout(record("A PIC X", `F ${clauses}`, "Z PIC X"), rules, { format: "free" });
}
