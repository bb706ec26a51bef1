// Reads fields of all of a batch's records as columns.

import { type Checks, checkBoolean, checkedLater, checkShape, checkString, listOf, oneOf } from "../arguments.js";
import { FLAGS, type Flag } from "../batch/classify.js";
import { planned } from "../batch/plans.js";
import type { BatchState } from "../batch/state.js";
import type { Field } from "../layout/layout.js";
import { type Schema, schemaOf } from "../layout/schema.js";
import { layoutsAs } from "../syntax/as.js";
import type { ArrowColumns } from "./arrow-column.js";
import { FaultTally } from "./block-faults.js";
import { BlockReader } from "./block-reader.js";
import { StructBuilder } from "./column-builder.js";
import type { ReadSettings } from "./leaf-column.js";
import type { Mask } from "./masks.js";
import { nullIfMasks } from "./null-if.js";
import { defaultNullFlags } from "./nulls.js";
import { leavesOf, planColumns, type StructPlan } from "./plan.js";

/** What `Batch.readColumns` and `Batch.readRecord` take. */
export interface ReadColumnsOptions {
  /** Items, groups or table elements. The default is the record's items, without FILLER and those that redefine. */
  readonly fields?: readonly string[];
  /**
   * The flags that mean null, as for `classify`. The default is LOW-VALUES and HIGH-VALUES in text. Bytes that are no
   * value are always null, with a warning unless they are SPACES, LOW-VALUES or HIGH-VALUES.
   */
  readonly nullWhen?: readonly Flag[] | ((field: Field) => readonly Flag[]);
  /** Set to false to keep text's trailing spaces and LOW-VALUES. */
  readonly trim?: boolean;
  /** What fields really hold. Each is `FIELD=KIND`, with the kind bytes, text, number, varchar or `date:PATTERN`. */
  readonly as?: readonly string[];
  /** Each is `FIELD=CONSTANT` or `FIELD WHEN CONDITION`, and makes the field null there. */
  readonly nullIf?: readonly string[];
}

function checkColumnOptions(options: unknown): ReadColumnsOptions {
  const checks: Checks<ReadColumnsOptions> = {
    fields: listOf(checkString),
    nullWhen: checkedLater,
    trim: checkBoolean,
    as: listOf(checkString),
    nullIf: listOf(checkString),
  };
  return checkShape(options, "options", checks);
}

function nullFlagsOf(flags: unknown): number {
  const names = listOf(oneOf("spaces", "lowValues", "highValues", "zero", "invalid"))(flags, "nullWhen");
  return names.reduce((bits: number, name) => bits | FLAGS[name], 0);
}

function settingsOf({ nullWhen, trim = true }: ReadColumnsOptions): ReadSettings {
  if (nullWhen === undefined) return { nullFlagsOf: defaultNullFlags, trims: trim };
  if (typeof nullWhen === "function")
    return { nullFlagsOf: ({ node }) => nullFlagsOf(nullWhen(node.field)), trims: trim };
  const nullFlags = nullFlagsOf(nullWhen);
  return { nullFlagsOf: () => nullFlags, trims: trim };
}

/** The layout as the options have it, and its columns. */
interface PlannedColumns {
  readonly schema: Schema;
  readonly plan: StructPlan;
  readonly masks: readonly Mask[];
}

function plannedColumns(state: BatchState, { fields, as, nullIf }: ReadColumnsOptions): PlannedColumns {
  const make = (): PlannedColumns => {
    const schema = as ? schemaOf(layoutsAs([state.schema.layout], as)[0]) : state.schema;
    return { schema, plan: planColumns(schema, { fields }), masks: nullIfMasks([schema], nullIf)[0] };
  };
  return planned(state, "read columns", make, (fields ?? as ?? nullIf) && JSON.stringify([fields, as, nullIf]));
}

/** Text that is equal for settings that read a plan alike. */
function settingsKey(plan: StructPlan, { nullFlagsOf, trims }: ReadSettings): string {
  return nullFlagsOf === defaultNullFlags ? String(trims) : `${trims} ${leavesOf(plan).map(nullFlagsOf)}`;
}

/** Each has a linear memory, of which a process can have only some thousands. */
const MOST_KEPT_READERS = 16;
const keptReaders: { key: string; reader: BlockReader }[] = [];

export function readerFor(state: BatchState, given: ReadColumnsOptions, asText: boolean): BlockReader {
  const options = checkColumnOptions(given);
  const { schema, plan, masks } = plannedColumns(state, options);
  const { backend } = state.kernel;
  const settings = settingsOf(options);
  const key = `${backend} ${asText} ${settingsKey(plan, settings)}`;
  const kept = keptReaders.find((entry) => entry.reader.plan === plan && entry.key === key);
  if (kept) return kept.reader;
  const reader = new BlockReader(schema, backend, plan, { ...settings, masks, asText });
  if (keptReaders.push({ key, reader }) > MOST_KEPT_READERS) keptReaders.shift();
  return reader;
}

/** Never throws for the data: what has no value is null, with a warning. */
export function readWith(state: BatchState, reader: BlockReader): ArrowColumns {
  const { count, stride } = state;
  const builder = new StructBuilder(reader.columns);
  const tally = new FaultTally(reader);
  const capacity = reader.capacityAt(stride);
  for (let first = 0; first < count; first += capacity) {
    const size = Math.min(capacity, count - first);
    reader.read(state, first, size);
    builder.add(count / (first + size));
    tally.add(state.start);
  }
  tally.report(state.warn);
  return builder.finishMembers();
}

export function readColumns(state: BatchState, options: ReadColumnsOptions = {}): ArrowColumns {
  return readWith(state, readerFor(state, options, false));
}
