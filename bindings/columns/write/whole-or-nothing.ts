// Lets a write of many values work on records with full tables, and change nothing if any value is refused.

import type { BatchState } from "../../batch/state.js";
import { type Diagnostic, FigurativeError } from "../../errors.js";
import type { Column } from "../../kernel/kernel.js";
import { SHORT } from "../../kernel/kernel-variable.js";
import { denseColumn } from "../../kernel/operands.js";
import { recordImage } from "../../layout/images.js";
import { displayName } from "../../layout/names.js";
import type { Node } from "../../layout/schema.js";
import { describeAbsence } from "../../layout/variable-tables.js";
import { hasMovingItems } from "../spread.js";
import { closeUp, spreadOut } from "../spread-batch.js";
import { subscriptsAt } from "./placed-columns.js";

/** The name, with subscripts, of the item at `at` in records whose tables are full. */
export function itemAt({ schema, stride }: BatchState, node: Node, at: number): string {
  return displayName(schema, node, subscriptsAt(node, (at % stride) - node.field.offset));
}

/** `firstRecord` is the index that messages give the first record. */
export function refuseAt(state: BatchState, node: Node, at: number, fault: Diagnostic, firstRecord = 0): never {
  const record = firstRecord + Math.floor(at / state.stride);
  const code = fault.code === "TRUNCATED" ? "OUT_OF_RANGE" : fault.code;
  throw new FigurativeError([{ ...fault, code, item: itemAt(state, node, at), record }]);
}

/** The field that ends last of those that a write gave a value in a record, if any. */
export type LastWritten = (record: number) => { node: Node; end: number } | undefined;

function checkReach(state: BatchState, last: LastWritten, firstRecord: number) {
  return (record: number, reach: number, absence: number): void => {
    const written = last(record);
    if (!written || written.end <= reach) return;
    const fault = describeAbsence(state.schema, absence || SHORT, written.node.field.name);
    throw new FigurativeError([{ ...fault, record: firstRecord + record }]);
  };
}

/** An element that comes into use has no bytes in the stored record, and starts from its initial ones. */
function spreadCopy(state: BatchState): BatchState {
  const { schema, count, kernel } = state;
  const stride = schema.layout.length;
  const spread = { ...state, bytes: new Uint8Array(count * stride), stride, lengths: undefined };
  if (count > 0) kernel.replicate(spread.bytes, 0, spread.bytes.length, recordImage(schema, false));
  spreadOut(state, spread);
  return spread;
}

/** Some bytes of each record. */
export interface Span {
  readonly offset: number;
  readonly length: number;
}

/** Each span is a pass over the records, so more than this are slower than one copy of them all. */
const MOST_SPANS = 3;

/** Copies the records, or just these spans of them, and gives the function that puts them back. */
function keepCopy({ bytes, stride, count, kernel }: BatchState, spans?: readonly Span[]): () => void {
  const isWhole = !spans || spans.length > MOST_SPANS || spans.some(({ offset, length }) => offset + length > stride);
  if (isWhole || count === 0) {
    const before = new Uint8Array(bytes);
    return () => bytes.set(before);
  }
  const move = (from: Column, to: Column): void => kernel.copyField(from, to, count);
  const pairs = spans.map((span) => [
    { bytes, stride, ...span },
    denseColumn(new Uint8Array(count * span.length), span.length),
  ]);
  for (const [field, copy] of pairs) move(field, copy);
  return () => {
    for (const [field, copy] of pairs) move(copy, field);
  };
}

/** `spans` are all that the write may change, if that is known. */
export function writeWholeOrNothing(
  state: BatchState,
  firstRecord: number,
  write: (spread: BatchState) => LastWritten,
  spans?: readonly Span[],
): void {
  const putBack = keepCopy(state, spans);
  const warnings: Diagnostic[] = [];
  const quiet: BatchState = { ...state, warn: (warning) => warnings.push(warning) };
  try {
    const spread = hasMovingItems(state.schema) ? spreadCopy(quiet) : quiet;
    const check = checkReach(state, write(spread), firstRecord);
    if (spread !== quiet) closeUp(spread, state, check);
    else for (const [record, length] of state.lengths?.entries() ?? []) check(record, length, 0);
  } catch (error) {
    putBack();
    throw error;
  }
  for (const warning of warnings) state.warn(warning);
}
