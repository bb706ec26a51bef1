// A layout as plain data: the saved format, its versions, and the check of its form.

import {
  type Checks,
  checkBoolean,
  checkInteger,
  checkShape,
  checkString,
  integerIn,
  isObject,
  listOf,
  refuseArgument,
} from "../arguments.js";
import { checkDialect, type Dialect, type DialectSettings } from "../dialects/options.js";
import { rulesOf } from "../dialects/rules.js";
import { type Advice, type Diagnostic, type ErrorCode, fail, type Wording } from "../errors.js";
import { type Descriptor, descriptorChecks, MAX_LENGTH } from "../items/descriptor.js";
import type { Held } from "../items/held.js";
import { type Constant, checkConstant } from "../rules/constants/constant.js";
import { heldRules } from "../rules/held-rules.js";

/** The latest version of the saved format. `migrate` gives a layout the earliest one that holds it. */
export const LAYOUT_VERSION = 2;
export const MAX_FIELDS = 200_000;
export const MAX_NESTING = 64;

/** OCCURS, or RPG's DIM. */
export interface Occurs {
  readonly max: number;
  readonly min?: number;
  /** Bytes from one element to the next. */
  readonly stride: number;
  /** The index in `fields` of the item that holds the number of elements in use. */
  readonly dependingOn?: number;
}

/** A level-88 entry. */
export interface ConditionName {
  readonly name: string;
  readonly values: readonly { readonly from: Constant; readonly thru?: Constant }[];
  /** WHEN SET TO FALSE. */
  readonly whenFalse?: Constant;
}

/** An item in a record. A table is one field, however many elements it has; `length` is that of one element. */
export interface Field extends Descriptor {
  readonly name: string;
  /** From the start of the record, counting from 0, for the first element of every table. */
  readonly offset: number;
  readonly level?: number;
  /** The index in `fields` of the group that holds it. */
  readonly parent?: number;
  readonly filler?: boolean;
  readonly occurs?: Occurs;
  /** The name of the item whose bytes it shares. */
  readonly redefines?: string;
  /** A level-66 entry. */
  readonly renames?: boolean;
  /** Its VALUE, INZ or DFT. */
  readonly value?: Constant;
  /** It and all under it hold their types' defaults when the program is loaded: RPG's bare INZ. */
  readonly initialized?: boolean;
  readonly conditions?: readonly ConditionName[];
  /** @internal */
  readonly as?: Held;
}

/** One record, as plain data that survives `JSON.stringify` and `postMessage`. */
export interface Layout {
  /** Of the saved format. */
  readonly version: number;
  readonly name: string;
  /** In bytes, with every table at its greatest size. */
  readonly length: number;
  readonly dialect: Dialect;
  /** Groups and elementary items, in the order declared. */
  readonly fields: readonly Field[];
  readonly warnings?: readonly Diagnostic[];
}

function checkCondition(value: unknown, name: string): ConditionName {
  const checkRange = (range: unknown, where: string): ConditionName["values"][number] =>
    checkShape(range, where, { from: checkConstant, thru: checkConstant }, ["from"]);
  return checkShape(value, name, { name: checkString, values: listOf(checkRange), whenFalse: checkConstant }, [
    "name",
    "values",
  ]);
}

function checkAdvice(value: unknown, name: string): Advice {
  return isObject(value) ? ({ ...value } as Advice) : refuseArgument(name, "an object", value);
}

function checkWarning(value: unknown, name: string): Diagnostic {
  const texts = {
    message: checkString,
    rule: checkString,
    item: checkString,
    file: checkString,
    sourceLine: checkString,
  };
  const numbers = { line: checkInteger, column: checkInteger, count: checkInteger, offset: checkInteger };
  const code = (given: unknown, where: string): ErrorCode => checkString(given, where) as ErrorCode;
  const checks = { code, advice: listOf(checkAdvice), ...texts, ...numbers };
  return checkShape<Omit<Diagnostic & Wording, "record">>(value, name, checks, ["code", "message"]);
}

/** Checks the form of a layout and returns a copy. `Schema` checks that its parts agree. */
export function checkLayout(value: unknown): Layout {
  if (isObject(value) && typeof value.version === "number" && value.version > LAYOUT_VERSION) {
    fail(
      "INVALID_LAYOUT",
      `the layout has format version ${value.version}; this release reads up to ${LAYOUT_VERSION}`,
    );
  }
  const count = integerIn(0, MAX_LENGTH);
  const size = integerIn(1, MAX_LENGTH);
  const fieldChecks: Checks<Field> = {
    ...descriptorChecks(),
    name: checkString,
    offset: count,
    level: count,
    parent: count,
    filler: checkBoolean,
    occurs: (given, where) =>
      checkShape<Occurs>(given, where, { max: size, min: count, stride: size, dependingOn: count }, ["max", "stride"]),
    redefines: checkString,
    renames: checkBoolean,
    value: checkConstant,
    initialized: checkBoolean,
    conditions: listOf(checkCondition),
    as: (given, where) => heldRules?.check(given, where) ?? refuseArgument(where, "left out", given),
  };
  const checks: Checks<Layout> = {
    version: integerIn(1, LAYOUT_VERSION),
    name: checkString,
    length: size,
    dialect: checkDialect,
    fields: listOf((field, where) => checkShape(field, where, fieldChecks, ["name", "offset", "type", "length"])),
    warnings: listOf(checkWarning),
  };
  return migrate(checkShape(value, "layout", checks, ["version", "name", "length", "dialect", "fields"]));
}

/** The keys that version 2 brought. It changed nothing else, so version 1 is the part of it that has none of them. */
const LAYOUT_KEYS_2: readonly (keyof Layout)[] = [];
const FIELD_KEYS_2: readonly (keyof Field)[] = ["utf8"];
/** With each option's default, where all dialects have the same. */
const OPTIONS_2: DialectSettings = {
  nsymbol: "national",
  numcls: "prim",
  numproc: "nopfd",
  comp5: 2,
  signlessPacked: false,
  codePageTable: undefined,
  floatFormat: undefined,
  floatByteOrder: undefined,
  nativeByteOrder: undefined,
};

function withoutDefaults(dialect: Dialect): Dialect {
  const entries = Object.entries(dialect);
  const needed = entries.filter(([option, given]) => given !== OPTIONS_2[option as keyof DialectSettings]);
  return needed.length === entries.length ? dialect : rulesOf(Object.fromEntries(needed) as unknown as Dialect).dialect;
}

/** The layout in the earliest version that holds it, so that older releases open whatever they can understand. */
export function migrate(layout: Layout): Layout {
  const dialect = withoutDefaults(layout.dialect);
  const needsVersion2 =
    Object.keys(OPTIONS_2).some((option) => option in dialect) ||
    LAYOUT_KEYS_2.some((key) => layout[key] !== undefined) ||
    layout.fields.some((field) => FIELD_KEYS_2.some((key) => field[key] !== undefined));
  return { ...layout, version: needsVersion2 ? 2 : 1, dialect };
}

/** Bytes from a field's first byte to the end of its last element. */
export function extentOf({ length, occurs }: Pick<Field, "length" | "occurs">): number {
  return occurs ? (occurs.max - 1) * occurs.stride + length : length;
}

/** The keys of a field that describe one item. */
export function descriptorOf(field: Field): Descriptor {
  const {
    name,
    offset,
    level,
    parent,
    filler,
    occurs,
    redefines,
    renames,
    value,
    initialized,
    conditions,
    as,
    ...descriptor
  } = field;
  return Object.freeze(descriptor);
}
