// Compiles a condition, once, to comparisons and bitmap operations.

import { integerCodec } from "../encoding/integers.js";
import { fail, faultsOf, forbid, type Warn, withDetails } from "../errors.js";
import { comparedStorage } from "../items/held.js";
import { AND, AND_NOT, type Column, INVALID_FLAG, type NumberFormat, OR, type Probe } from "../kernel/kernel.js";
import { everyRecord } from "../kernel/operands.js";
import { RESULT_BLOCK } from "../kernel/tuning.js";
import { isConditionName, isKnownName, type Reference } from "../layout/names.js";
import type { Schema } from "../layout/schema.js";
import { type Constant, ZERO } from "../rules/constants/constant.js";
import { ABOVE, BELOW, type Condition, EQUAL, parseCondition } from "../syntax/conditions.js";
import { scopeOf } from "../syntax/constants.js";
import {
  againstConstant,
  againstField,
  type Comparison,
  fetchSide,
  isFixedComparison,
  runComparison,
  sideOf,
  widthOf,
} from "./compare.js";
import type { Locator } from "./locator.js";
import { type BatchState, warnInvalid } from "./state.js";
import { type FieldTarget, targetFor } from "./targets.js";

/** Sets a bit for each record that passes. */
type Test = (locator: Locator, bitmap: Uint8Array) => void;

export interface CompiledCondition {
  /** On at most RESULT_BLOCK records. */
  readonly test: Test;
  /** How many passes over the records it makes. */
  readonly leaves: number;
  /** The most bytes of a record that one pass copies out of it, because they have no fixed place. */
  readonly movingBytes: number;
  /** The fields that it reads. */
  readonly targets: readonly FieldTarget[];
}

/** Shared by all comparisons, which never overlap in time. */
let results: Int8Array | undefined;

function joined(tests: readonly Test[], operator: typeof AND | typeof OR): Test {
  if (tests.length === 1) return tests[0];
  return (locator, bitmap) => {
    const other = new Uint8Array(bitmap.length);
    tests[0](locator, bitmap);
    for (let index = 1; index < tests.length; index++) {
      tests[index](locator, other);
      locator.state.kernel.combineBits(bitmap, other, operator);
    }
  };
}

/** The outcomes that satisfy a relation once its sides have changed places. */
function mirrored(accepted: number): number {
  const isOneWay = ((accepted & BELOW) === 0) !== ((accepted & ABOVE) === 0);
  return isOneWay ? accepted ^ (BELOW | ABOVE) : accepted;
}

function negated(test: Test): Test {
  return (locator, bitmap) => {
    const { kernel, count } = locator.state;
    const other = new Uint8Array(bitmap.length);
    test(locator, other);
    kernel.combineBits(everyRecord(count, bitmap), other, AND_NOT);
  };
}

function markNumeric(
  { kernel, count }: BatchState,
  column: Column,
  probes: readonly Probe[],
  validity: Uint8Array,
): void {
  const findings = [{ counts: [0, 0, 0, 0, 0, 0], firstInvalid: -1, validity, nullFlags: INVALID_FLAG }];
  kernel.classify({ records: column, probes, findings }, 0, count);
}

/** How IS NUMERIC reads an item: text must be all digits. Nothing if every bit pattern is a number. */
function numericFormat({ storage, name }: FieldTarget): NumberFormat | undefined {
  const { descriptor, integer, float, rules, page, textClass, prefix } = comparedStorage(storage);
  if (descriptor.type === "binary" || descriptor.type === "index" || float) return undefined;
  if (integer) return integer.format;
  if (["alphabetic", "dbcs", "pointer"].includes(descriptor.type) || prefix) {
    fail("NOT_ALLOWED", `IS NUMERIC does not apply to an item of type ${descriptor.type}`, {
      rule: "numeric-test",
      item: name,
    });
  }
  const { signStyle, plusNibble, littleEndianNational } = rules;
  const national = textClass === "national";
  const littleEndian = national && littleEndianNational;
  return integerCodec({
    type: "zoned",
    length: descriptor.length,
    signed: false,
    sign: "trailing",
    littleEndian,
    national,
    page,
    signStyle,
    plusNibble,
  }).format;
}

class Compiler {
  movingBytes = 0;
  leaves = 0;
  readonly targets: FieldTarget[] = [];
  /** A field's invalid values are counted by the first comparison that reads it. */
  private readonly reported = new Set<string>();

  constructor(
    private readonly schema: Schema,
    private readonly warn: Warn,
  ) {}

  compile(condition: Condition): Test {
    switch (condition.kind) {
      case "and":
      case "or":
        return joined(
          condition.operands.map((operand) => this.compile(operand)),
          condition.kind === "and" ? AND : OR,
        );
      case "not":
        return negated(this.compile(condition.operand));
      case "relation":
        return withDetails(condition.place, () => this.relation(condition));
      case "numeric":
        return withDetails(condition.place, () => this.numeric(this.targetFor(condition.reference), condition.negated));
      case "name":
        return withDetails(condition.place, () => this.named(this.targetFor(condition.reference)));
    }
  }

  private targetFor(reference: Reference, raw?: boolean): FieldTarget {
    const target = targetFor(this.schema, reference, raw);
    this.targets.push(target);
    return target;
  }

  private leaf(comparison: Comparison, accepted: number): Test {
    const key = `${comparison.canBeInvalid} ${comparison.name}`;
    const reports = !this.reported.has(key);
    this.reported.add(key);
    if (!isFixedComparison(comparison)) this.movingBytes = Math.max(this.movingBytes, widthOf(comparison));
    this.leaves++;
    return (locator, bitmap) => {
      const { state } = locator;
      results ??= new Int8Array(RESULT_BLOCK);
      const absent = runComparison(locator, comparison, results, reports);
      const unordered = state.kernel.packResults(results, state.count, accepted, bitmap);
      if (reports) warnInvalid(state, comparison.name, unordered - absent);
    };
  }

  private withConstant(target: FieldTarget, accepted: number, constant: Constant, isSignTest = false): Test {
    return this.leaf(againstConstant(this.schema, target, constant, this.warn, isSignTest), accepted);
  }

  /** An unknown word on the right of a relation is as likely to be text that lacks its quotes as a misspelt field. */
  private objectOf(reference: Reference, raw?: boolean): FieldTarget {
    try {
      return this.targetFor(reference, raw);
    } catch (error) {
      const [fault] = faultsOf(error);
      return fail(
        fault.code,
        fault.message + (fault.code === "UNKNOWN_NAME" ? " If it is text, put it in quotes" : ""),
        fault,
      );
    }
  }

  private relation({ left, accepted, right, isSignTest }: Condition & { kind: "relation" }): Test {
    if (left.constant) {
      if (right.constant) forbid("two-constants", "a relation needs a field on one side");
      return this.relation({ kind: "relation", left: right, accepted: mirrored(accepted), right: left, place: {} });
    }
    const raw = left.reference.raw || (!right.constant && right.reference.raw);
    const subject = this.targetFor(left.reference, raw);
    const object = right.constant ? undefined : withDetails(right.place, () => this.objectOf(right.reference, raw));
    const named = subject.condition ?? object?.condition;
    if (named) fail("INVALID_ARGUMENT", `${named.name} is a condition name; write it alone or after NOT`);
    if (subject.storage.descriptor.type === "pointer" && accepted !== EQUAL && accepted !== (BELOW | ABOVE)) {
      forbid("pointer-order", "a pointer can only be tested for equal or not equal");
    }
    return right.constant
      ? this.withConstant(subject, accepted, right.constant, isSignTest)
      : this.leaf(againstField(this.schema, subject, object as FieldTarget, this.warn), accepted);
  }

  private named(target: FieldTarget): Test {
    if (comparedStorage(target.storage).descriptor.type === "indicator")
      return this.withConstant(target, EQUAL, { kind: "figurative", name: "on" });
    const condition =
      target.condition ?? fail("SYNTAX", `${target.name} is not a level-88 name; compare it with something`);
    const tests = condition.values.map(({ from, thru }) =>
      thru
        ? joined([this.withConstant(target, ABOVE | EQUAL, from), this.withConstant(target, BELOW | EQUAL, thru)], AND)
        : this.withConstant(target, EQUAL, from),
    );
    return tests.length > 0 ? joined(tests, OR) : (_, bitmap) => bitmap.fill(0);
  }

  private numeric(target: FieldTarget, isNegated: boolean): Test {
    // Zeros lengthen a variable group and leave it as numeric as it was.
    const side = sideOf(this.schema, target, ZERO);
    const { length, isFixed } = side.route;
    const probes = [{ offset: 0, length, patterns: [], format: numericFormat(target) }];
    if (!isFixed) this.movingBytes = Math.max(this.movingBytes, length);
    this.leaves++;
    return (locator, bitmap) => {
      const { column, doubtful: field } = fetchSide(locator, side, 0);
      const mark: Test = (_, validity) => markNumeric(locator.state, column, probes, validity);
      (isNegated ? negated(mark) : mark)(locator, bitmap);
      if (!field) return;
      const present = locator.having(field);
      if (!present) return;
      locator.state.kernel.combineBits(bitmap, present, AND);
      locator.warnLacking(target.name, field, {});
    };
  }
}

export function compileCondition(schema: Schema, text: string, warn: Warn): CompiledCondition {
  const kindOf = (word: string): "field" | "condition" | "symbolic" | undefined => {
    if (isKnownName(schema, word)) return isConditionName(schema, word) ? "condition" : "field";
    return schema.rules.symbolicBytes.has(word) ? "symbolic" : undefined;
  };
  const compiler = new Compiler(schema, warn);
  const test = compiler.compile(parseCondition(text, { ...scopeOf(schema.rules), kindOf }));
  return { test, leaves: compiler.leaves, movingBytes: compiler.movingBytes, targets: compiler.targets };
}
