// Tells blank, LOW-VALUES, HIGH-VALUES, zero and invalid fields from data.

import {
  type Checks,
  checkBoolean,
  checkedLater,
  checkShape,
  checkString,
  listOf,
  oneOf,
  outputArray,
} from "../arguments.js";
import type { ItemType } from "../items/descriptor.js";
import { SPARE_NIBBLE } from "../items/read.js";
import {
  ABSENT_FLAG,
  type Findings,
  HIGH_VALUES_FLAG,
  INVALID_FLAG,
  LOW_VALUES_FLAG,
  SPACES_FLAG,
  ZERO_FLAG,
} from "../kernel/kernel.js";
import { bitmapLength } from "../kernel/operands.js";
import type { Field } from "../layout/layout.js";
import { targetOf } from "../layout/names.js";
import { Locator } from "./locator.js";
import { withOrigin } from "./origins.js";
import { planned } from "./plans.js";
import { isMoving, ProbeList } from "./probes.js";
import { type BatchState, bitsOfBlock, eachBlock } from "./state.js";
import { survey, surveyBlock } from "./survey.js";
import { fieldNamed } from "./targets.js";
import { type Selection, selectionOf, type WhereOption } from "./where.js";

/** The bits of a field's flags. A field that is `absent` was not judged, and has no other flag. */
export const FLAGS: Readonly<{ spaces: 1; lowValues: 2; highValues: 4; zero: 8; invalid: 16; absent: 32 }> = {
  spaces: SPACES_FLAG,
  lowValues: LOW_VALUES_FLAG,
  highValues: HIGH_VALUES_FLAG,
  zero: ZERO_FLAG,
  invalid: INVALID_FLAG,
  absent: ABSENT_FLAG,
};

/** A flag that can mean null. */
export type Flag = "spaces" | "lowValues" | "highValues" | "zero" | "invalid";

/** What `Batch.classify` takes. */
export interface ClassifyOptions extends WhereOption {
  /** Items, groups or table elements. The default is the whole record, REDEFINES included. */
  readonly fields?: readonly string[];
  /** Also gives each field's `flags`. */
  readonly flags?: boolean;
  /** Also gives each field's `validity`, with these flags meaning null. A function can choose them by field. */
  readonly nullWhen?: readonly Flag[] | ((field: Field) => readonly Flag[]);
  /** An earlier result for the same fields, whose arrays are written again in place of new ones. */
  readonly into?: Classification;
}

/** What one elementary item or table element holds. The counts are of records, and are independent of each other. */
export interface FieldClassification {
  /** With subscripts, and qualified if it must be, so that it can be passed to the other methods, unless FILLER. */
  readonly name: string;
  readonly type: ItemType;
  readonly offset: number;
  readonly length: number;
  readonly spaces: number;
  readonly lowValues: number;
  readonly highValues: number;
  readonly zero: number;
  /**
   * Zoned or packed data that fails the NUMERIC test: with only its sign amiss it may still have a value. Also a date
   * or time that does not exist, a NaN, and a varying field whose length is too great.
   */
  readonly invalid: number;
  /** Not judged: past the record's end or its DEPENDING ON count. */
  readonly absent: number;
  /** The index of the first record in which it is invalid, or -1. */
  readonly firstInvalid: number;
  /** One byte of `FLAGS` for each record. */
  readonly flags?: Uint8Array;
  /** An Apache Arrow validity bitmap: a bit is 0 where the field is null or absent. */
  readonly validity?: Uint8Array;
}

/** What `Batch.classify` found. */
export interface Classification {
  /** How many were judged: all, or those that `where` chose. */
  readonly records: number;
  readonly fields: readonly FieldClassification[];
}

function nullFlagsOf(nullWhen: ClassifyOptions["nullWhen"], field: Field): number {
  if (!nullWhen) return 0;
  const flags = typeof nullWhen === "function" ? nullWhen(field) : nullWhen;
  const names = listOf(oneOf("spaces", "lowValues", "highValues", "zero", "invalid"))(flags, "nullWhen");
  return names.reduce((bits: number, name) => bits | FLAGS[name], ABSENT_FLAG);
}

/** The part of the findings that a block has. Its counts are those of the whole. */
function findingsOfBlock({ counts, flags, validity, nullFlags }: Findings, first: number, count: number): Findings {
  return {
    counts,
    firstInvalid: -1,
    spareNibbles: 0,
    flags: flags?.subarray(first, first + count),
    validity: validity && bitsOfBlock(validity, first, count),
    nullFlags,
  };
}

function surveyAll(state: BatchState, list: ProbeList, findings: readonly Findings[], selected?: Uint8Array): void {
  const { groups } = list;
  const isOnePass = groups.length === 1 && !groups[0].table && !isMoving(groups[0]);
  eachBlock(state, isOnePass ? state.count : surveyBlock(state, list), (block, first) => {
    const locator = new Locator(block);
    const bits = selected && bitsOfBlock(selected, first, block.count);
    for (const group of groups) {
      const wholes = group.indexes.map((index) => findings[index]);
      const parts = wholes.map((whole) => findingsOfBlock(whole, first, block.count));
      survey(locator, group, parts, bits);
      parts.forEach(({ firstInvalid, spareNibbles = 0 }, at) => {
        const whole = wholes[at];
        if (whole.firstInvalid < 0 && firstInvalid >= 0) whole.firstInvalid = first + firstInvalid;
        whole.spareNibbles = (whole.spareNibbles ?? 0) + spareNibbles;
      });
    }
  });
}

/** Such a field passes the NUMERIC test, so it is not counted as invalid. */
function warnSpareNibbles(state: BatchState, list: ProbeList, findings: readonly Findings[]): void {
  findings.forEach(({ spareNibbles: count }, index) => {
    if (count) state.warn({ ...SPARE_NIBBLE, item: list.subjects[index].name, count });
  });
}

export function classify(state: BatchState, options: ClassifyOptions = {}): Classification {
  const { schema, count, kernel } = state;
  const checks: Checks<ClassifyOptions> = {
    fields: listOf(checkString),
    where: checkedLater<Selection>,
    flags: checkBoolean,
    nullWhen: checkedLater,
    into: checkedLater,
  };
  const { fields, where, flags, nullWhen, into } = checkShape(options, "options", checks);
  const list = planned(
    state,
    `classify ${JSON.stringify(fields)}`,
    () => new ProbeList(schema, fields?.map((field) => fieldNamed(schema, field)) ?? [targetOf(schema.root)]),
  );
  const findings = list.subjects.map(({ target }, index): Findings => {
    const old = into?.fields?.[index];
    return {
      counts: [0, 0, 0, 0, 0, 0],
      firstInvalid: -1,
      spareNibbles: 0,
      flags: flags ? outputArray(old?.flags, Uint8Array, count, "into's flags") : undefined,
      validity: nullWhen && outputArray(old?.validity, Uint8Array, bitmapLength(count), "into's validity"),
      nullFlags: nullFlagsOf(nullWhen, target.node.field),
    };
  });
  const selected = selectionOf(state, where);
  surveyAll(state, list, findings, selected);
  warnSpareNibbles(state, list, findings);
  const origin = { start: state.start, count };
  const judged = selected ? kernel.countBits(selected) : count;
  return {
    records: judged,
    fields: list.subjects.map(({ name, type, offset, length }, index) => {
      const { counts, firstInvalid, flags, validity } = findings[index];
      const [spaces, lowValues, highValues, zero, invalid] = counts;
      const absent = counts[5] - (count - judged);
      return {
        name,
        type,
        offset,
        length,
        spaces,
        lowValues,
        highValues,
        zero,
        invalid,
        absent,
        firstInvalid,
        ...(flags && { flags: withOrigin(flags, "flags", into?.fields?.[index]?.flags) }),
        ...(validity && { validity: withOrigin(validity, origin, into?.fields?.[index]?.validity) }),
      };
    }),
  };
}
