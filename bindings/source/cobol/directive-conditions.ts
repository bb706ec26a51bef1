// Works out the conditions and values that >>IF, >>EVALUATE, >>DEFINE and $IF are written with.

import type { Rules } from "../../dialects/rules.js";
import { parseDecimal, powerOfTen } from "../../encoding/decimal.js";
import { advise, fail, type Warn } from "../../errors.js";
import type { Constant } from "../../rules/constants/constant.js";
import { ABOVE, atOperator, BELOW, EQUAL, readOperator } from "../../syntax/conditions.js";
import type { Scope } from "../../syntax/constants.js";
import { type Cursor, placeOf, type Token } from "../../syntax/tokens.js";
import { ARITHMETIC_RANKS, readExpression } from "./expression.js";

const MAX_DEPTH = 32;

/** What a directive can see. */
export interface DirectiveScope {
  readonly rules: Rules;
  readonly warn: Warn;
  value(name: string): Constant | undefined;
  /** Whether a directive of the source has given this option, such as SIGN(EBCDIC). */
  hasOption(option: string): boolean;
}

function hasWordBinaries(rules: Rules): boolean {
  return rules.binaryLength("binary", 1, false) > 1;
}

/** The compiler settings that IS SET asks for. NO before one asks for its opposite. */
const SETTINGS: Readonly<Record<string, (rules: Rules) => boolean>> = {
  P64: (rules) => rules.pointerLength("data") === 8,
  P32: (rules) => rules.pointerLength("data") === 4,
  "LITTLE-ENDIAN": (rules) => rules.littleEndianMachine,
  "BIG-ENDIAN": (rules) => !rules.littleEndianMachine,
  TRUNC: (rules) => rules.truncatesBinary,
  ODOSLIDE: (rules) => rules.odoSlide,
  IBMCOMP: hasWordBinaries,
  GCCOMP: (rules) => !hasWordBinaries(rules) && rules.binaryLength("binary", 5, false) === 4,
  OCCOMP: (rules) => SETTINGS.GCCOMP(rules),
};

function orderOf<Value>(left: Value, right: Value): number {
  if (left === right) return EQUAL;
  return left < right ? BELOW : ABOVE;
}

/** BELOW, EQUAL or ABOVE; or 0 for values of two kinds, or one that is not defined. */
export function compareValues(left: Constant, right: Constant): number {
  if (left.kind === "text" && right.kind === "text") return orderOf(left.text, right.text);
  if (left.kind === "hex" && right.kind === "hex") return orderOf(left.hex, right.hex);
  const [a, b] = [left, right].map((value) => (value.kind === "number" ? parseDecimal(value.text) : undefined));
  if (!a || !b) return 0;
  const scale = Math.max(a.scale, b.scale);
  return orderOf(a.unscaled * powerOfTen(scale - a.scale), b.unscaled * powerOfTen(scale - b.scale));
}

export class DirectiveReader {
  private depth = 0;
  /** Names that the condition asks about with DEFINED, and so expects that they may not be. */
  private readonly tested = new Set<string>();
  private readonly constants: Scope;

  constructor(
    private readonly cursor: Cursor,
    private readonly scope: DirectiveScope,
  ) {
    this.constants = { isRpg: false, decimalComma: false, constant: (name) => scope.value(name) };
  }

  /** A literal, a variable or an arithmetic expression. A name that is not defined comes back as a symbolic one. */
  value(): Constant {
    const start = this.cursor.peek();
    const value = readExpression(this.cursor, this.constants, ARITHMETIC_RANKS);
    if (value.kind === "symbolic" && !this.tested.has(start.key)) this.warnOfUndefined(value.name, start);
    return value;
  }

  condition(): boolean {
    let holds = this.conjunction();
    while (this.cursor.accept("OR")) holds = this.conjunction() || holds;
    return holds;
  }

  private warnOfUndefined(name: string, token: Token): void {
    const wording = advise`${name} is not defined, so no test of it holds; give it with ${{ defines: null }}`;
    this.scope.warn({ code: "UNKNOWN_NAME", ...wording, ...placeOf(token) });
  }

  private conjunction(): boolean {
    let holds = this.negatable();
    while (this.cursor.accept("AND")) holds = this.negatable() && holds;
    return holds;
  }

  private negatable(): boolean {
    const { cursor } = this;
    if (++this.depth > MAX_DEPTH)
      fail("SYNTAX", `the condition is nested more than ${MAX_DEPTH} deep`, placeOf(cursor.peek()));
    let holds: boolean;
    if (cursor.accept("NOT")) holds = !this.negatable();
    else if (this.atInnerCondition()) {
      cursor.next();
      holds = this.condition();
      cursor.expect(")");
    } else holds = this.nameTest() ?? this.relation();
    this.depth--;
    return holds;
  }

  /** Parentheses hold a condition, unless an operator follows them. */
  private atInnerCondition(): boolean {
    const { cursor } = this;
    if (!cursor.at("(")) return false;
    let ahead = 1;
    for (let open = 1; open > 0 && cursor.peek(ahead).kind !== "end"; ahead++)
      open += Number(cursor.key(ahead) === "(") - Number(cursor.key(ahead) === ")");
    return cursor.peek(ahead).kind === "end" || ["AND", "OR", ")"].includes(cursor.key(ahead));
  }

  /** `name IS NOT DEFINED` or `setting IS NOT SET`, or nothing if neither stands here. */
  private nameTest(): boolean | undefined {
    const { cursor } = this;
    const { index } = cursor;
    const start = cursor.next();
    let name = start.key;
    if (cursor.peek().kind === "literal") name += `(${cursor.next().text.toUpperCase()})`;
    else if (cursor.at("(")) name += cursor.glued().toUpperCase();
    cursor.skip("IS");
    const isNegated = cursor.accept("NOT") !== undefined;
    const test = cursor.accept("DEFINED", "SET");
    if (!test) {
      cursor.index = index;
      return undefined;
    }
    this.tested.add(name);
    return isNegated !== (test === "SET" ? this.isSet(name, start) : this.scope.value(name) !== undefined);
  }

  private isSet(name: string, token: Token): boolean {
    const { scope } = this;
    const given = scope.value(name);
    if (given) return isTrue(given);
    const plain = name.replace(/^NO/, "");
    if (Object.hasOwn(SETTINGS, plain)) return SETTINGS[plain](scope.rules) === (plain === name);
    if (scope.hasOption(name)) return true;
    this.warnOfUndefined(name, token);
    return false;
  }

  private relation(): boolean {
    const { cursor } = this;
    const left = this.value();
    if (!atOperator(cursor)) return isTrue(left);
    const isNegated = cursor.key(Number(cursor.at("IS"))) === "NOT";
    const accepted = readOperator(cursor);
    const order = compareValues(left, this.value());
    // As in cobc, values with no order fail the relation, and then NOT applies.
    return order === 0 ? isNegated : (order & accepted) !== 0;
  }
}

function isTrue(value: Constant): boolean {
  return value.kind === "number" ? Number(value.text) !== 0 : value.kind !== "symbolic";
}
