// What was amiss in the blocks that were read: as counted warnings, and value by value.

import { toHex } from "../encoding/charset.js";
import type { Diagnostic, Warn, Wording } from "../errors.js";
import { SPARE_NIBBLE } from "../items/read.js";
import { ABSENT, DOUBTFUL, NO_VALUE, SPARE_DIGIT } from "../kernel/columns/read.js";
import { displayName } from "../layout/names.js";
import type { Node, Schema } from "../layout/schema.js";
import { occursOf } from "../layout/variable-tables.js";
import { cureOf, doubtOf, invalidValuesOf } from "./advice.js";
import type { BlockReader, ValueSource } from "./block-reader.js";

/** A value that is missing though its bytes are there, and are no sentinel. */
export interface ValueFault {
  /** In the batch. */
  readonly index: number;
  readonly field: string;
  readonly cause: string;
  /** In hex. */
  readonly bytes: string;
  /** How the field could be read instead, if that would give these bytes a value. */
  cure(): Wording | undefined;
}

const AMISS = NO_VALUE | ABSENT | DOUBTFUL | SPARE_DIGIT;

const KINDS = [NO_VALUE, ABSENT, DOUBTFUL, SPARE_DIGIT];

/** A table's fault is its counter's. */
function faultyNode({ node, leaf }: ValueSource): Node {
  return leaf ? node : (node.counter ?? node);
}

function causeOf({ node, leaf }: ValueSource, flags: number): string {
  if (!leaf) return `is not a count from 0 to ${occursOf(node).max}, so the size of ${node.field.name} is unknown`;
  if (flags & SPARE_DIGIT) return `has more than the ${leaf.storage.digits} digits that its column holds`;
  const { descriptor, prefix } = leaf.storage;
  if (leaf.valueKind === "text" && !leaf.storage.integer)
    return prefix ? "is not a valid length and text" : "is not text in its code page";
  const { as, dateTime } = leaf.storage;
  if (as && dateTime) return `is not a date as ${dateTime.template.trimEnd().replace("jjj", "ddd").toUpperCase()}`;
  if (leaf.storage.numval) return "is not a number that its column holds";
  return `is not a valid ${descriptor.type}${leaf.precision > 0 ? " number" : ""}`;
}

function warningOf(schema: Schema, source: ValueSource, flag: number): Diagnostic {
  const { leaf } = source;
  if (flag === ABSENT) return { code: "SHORT_RECORD", message: "the record ends before the field does" };
  if (flag === SPARE_DIGIT) return SPARE_NIBBLE;
  if (!leaf) return { code: "INVALID_DATA", message: `it ${causeOf(source, flag)}, and that is null` };
  return (flag === DOUBTFUL ? doubtOf : invalidValuesOf)(schema, leaf);
}

function faultAt(reader: BlockReader, source: ValueSource, item: number): ValueFault {
  const { level, leaf, buffers } = source;
  const node = faultyNode(source);
  const at = level.startAt(node.tables.length, item) + (leaf?.offset ?? node.field.offset);
  const bytes = reader.workspace.records.slice(at, at + (leaf ?? node).storage.descriptor.length);
  return {
    index: reader.indexes[level.holderAt(0, item)],
    field: displayName(reader.schema, node, level.subscriptsAt(item, node)),
    cause: causeOf(source, buffers.flags[item]),
    bytes: toHex(bytes),
    cure: () => leaf && cureOf(reader.schema, leaf, bytes),
  };
}

/** The faults of the block that was last read, by record and then by field. */
export function valueFaults(reader: BlockReader): ValueFault[] {
  const faults: ValueFault[] = [];
  for (const source of reader.sources) {
    for (let item = 0; source.seen & NO_VALUE && item < source.level.count; item++) {
      if (source.buffers.flags[item] & NO_VALUE) faults.push(faultAt(reader, source, item));
    }
  }
  return faults.sort((left, right) => left.index - right.index);
}

interface Count {
  count: number;
  record: number;
}

/** Counts, for each field and each kind of fault, the records that have it. */
export class FaultTally {
  /** Values that were null for NO_VALUE. */
  invalidValues = 0;
  private readonly counts = new Map<ValueSource, Count[]>();

  constructor(private readonly reader: BlockReader) {}

  /** Adds the block that was last read. `start` is the number of its batch's first record. */
  add(start = 0): void {
    for (const source of this.reader.sources) {
      if (!(source.seen & AMISS)) continue;
      const counts = this.counts.get(source) ?? KINDS.map(() => ({ count: 0, record: 0 }));
      this.counts.set(source, counts);
      for (const [kind, flag] of KINDS.entries()) if (source.seen & flag) this.count(source, flag, counts[kind], start);
    }
  }

  report(warn: Warn): void {
    const { schema } = this.reader;
    // A record that lacks a counter is counted once, not again for each of its tables.
    const told = new Set([...this.counts.keys()].filter(({ leaf }) => leaf).map(faultyNode));
    for (const [source, counts] of this.counts) {
      const node = faultyNode(source);
      for (const [kind, flag] of KINDS.entries()) {
        if (counts[kind].count === 0 || (flag === ABSENT && !source.leaf && told.has(node))) continue;
        warn({ ...warningOf(schema, source, flag), item: displayName(schema, node), ...counts[kind] });
        if (flag === ABSENT) told.add(node);
      }
    }
  }

  private count({ level, buffers }: ValueSource, flag: number, total: Count, start: number): void {
    // A refused spare digit is told of as no value.
    const judged = flag | NO_VALUE;
    let lastRow = -1;
    for (let item = 0; item < level.count; item++) {
      if ((buffers.flags[item] & judged) !== flag) continue;
      if (flag === NO_VALUE) this.invalidValues++;
      const row = level.holderAt(0, item);
      if (total.count === 0) total.record = start + this.reader.indexes[row];
      if (row !== lastRow) total.count++;
      lastRow = row;
    }
  }
}
