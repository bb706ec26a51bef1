// Calls the kernels of assembly/project/, whose module is compiled when a layout first needs a projection.

import { copyField } from "../js/fill.js";
import { project as twinProject } from "../js/project.js";
import { type Column, type Projected, type Projection, UNORDERED_FLAG } from "../kernel.js";
import { constantColumn, denseColumn } from "../operands.js";
import { SPARSE_GAP_BYTES } from "../tuning.js";
import { type Arena, borrowRows, homeOf } from "./arena.js";
import type { Export } from "./module.js";
import { MODULE } from "./modules/project.generated.js";
import { inRuns, type Operand, runInBlocks, workSpace } from "./staging.js";

/** A kernel may write this far past a row. */
const ROW_EXCESS = 32;
/** Room for a kernel's own use, or for the one row of a number or a date. */
export const PROJECTION_WORK_BYTES = 256;
/** The flag of a record that the kernel leaves to the twin. */
const LEFT_OVER = 1;

const plans = /* @__PURE__ */ new WeakMap<Projection, Uint8Array>();

export function planOf(projection: Projection): Uint8Array {
  const plan = plans.get(projection) ?? projection.pack();
  plans.set(projection, plan);
  return plan;
}

export function kernelOf({ module = MODULE, kernel }: Projection, arena: Arena): Export {
  return arena.exportsOf<Record<string, Export>>(module)[kernel];
}

export function project(projection: Projection, source: Column, count: number, slot: number): Projected {
  const { length, rowLength, write } = projection;
  const flagsAt = count * rowLength + ROW_EXCESS;
  // Only the fields of long records from outside are copied in.
  const isCopied = !homeOf(source.bytes) && source.stride - source.length > SPARSE_GAP_BYTES;
  const bytes = borrowRows(source.bytes, flagsAt + count + (isCopied ? count * source.length : 0), slot);
  const flags = bytes.subarray(flagsAt, flagsAt + count).fill(0);
  const fields = isCopied ? denseColumn(bytes.subarray(flagsAt + count), source.length) : source;
  if (isCopied) copyField(source, fields, count);
  const operands: Operand[] = [
    [denseColumn(bytes, rowLength), "output"],
    [denseColumn(flags, 1), "update"],
    [fields, "input"],
    [constantColumn(planOf(projection)), "input"],
    workSpace(PROJECTION_WORK_BYTES),
  ];
  let seen = 0;
  const ran =
    homeOf(bytes) &&
    runInBlocks(operands, count, (_, size, [rows, flagsAt, field, plan, work], arena) => {
      const kernel = kernelOf(projection, arena);
      inRuns(arena, field, fields, size, (at, first, records) => {
        seen |= kernel(at, fields.stride, records, plan, rows + first * rowLength, rowLength, flagsAt + first, work);
      });
    });
  if (!ran) return twinProject(projection, source, count);
  const offset = rowLength - length;
  for (let at = 0; seen & LEFT_OVER && at < count; at++) {
    if (flags[at])
      seen |= flags[at] = write(source.bytes, source.offset + at * source.stride, bytes, offset + at * rowLength);
  }
  return { column: { bytes, offset, stride: rowLength, length }, flags: seen & UNORDERED_FLAG ? flags : undefined };
}
