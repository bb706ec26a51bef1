// The arithmetic that may define a named constant.

import { magnitude, parseDecimal, powerOfTen } from "../../encoding/decimal.js";
import { fail } from "../../errors.js";
import type { Constant } from "../../rules/constants/constant.js";
import { isNumberWord, readConstant, requireSyntax, type Scope } from "../../syntax/constants.js";
import { type Cursor, placeOf, type Token } from "../../syntax/tokens.js";

/** Operators in ranks, the loosest first. Those of one rank go from left to right. */
type Ranks = readonly (readonly string[])[];

const LOGICAL = ["AND", "OR", "EXCLUSIVE-OR"];

export const ARITHMETIC_RANKS: Ranks = [["+", "-"], ["*", "/"], ["**"]];
export const CONSTANT_RANKS: Ranks = [["+", "-"], ["*", "/"], ["**"], LOGICAL];
export const LEVEL_78_RANKS: Ranks = [["+", "-", "*", "/", "**", "AND", "OR", "EXCLUSIVE-OR"]];

const MAX_PARENTHESES = 32;
const MAX_DIGITS = 38;
const TAKES_NUMBERS = "a constant expression takes numbers of up to 38 digits";
/** Past it, any base but 0 and 1 gives more than 38 digits. */
const MAX_EXPONENT = 127n;

/** A number while an expression is worked out. Its denominator is 1 if only integers went into it. */
interface Fraction {
  readonly numerator: bigint;
  readonly denominator: bigint;
}

/** A lone operand stays the constant that it is. */
type Operand = Constant | Fraction;

const OPERATIONS: Readonly<Record<string, (a: bigint, b: bigint, c: bigint, d: bigint) => [bigint, bigint]>> = {
  "+": (a, b, c, d) => [a * d + c * b, b * d],
  "-": (a, b, c, d) => [a * d - c * b, b * d],
  "*": (a, b, c, d) => [a * c, b * d],
  // One integer divided by another is cut to an integer at once.
  "/": (a, b, c, d) => (b === 1n && d === 1n ? [a / c, 1n] : [a * d, b * c]),
  "**": (a, b, c, d) => [a ** (c / d), b ** (c / d)],
  AND: (a, b, c, d) => [(a / b) & (c / d), 1n],
  OR: (a, b, c, d) => [(a / b) | (c / d), 1n],
  "EXCLUSIVE-OR": (a, b, c, d) => [(a / b) ^ (c / d), 1n],
};

function fractionOf(operand: Operand, refuse: (message: string) => never): Fraction {
  if ("numerator" in operand) return operand;
  if (operand.kind === "symbolic") refuse(`${operand.name} is not a constant that is defined before this`);
  const number = operand.kind === "number" && !/e/i.test(operand.text) && parseDecimal(operand.text);
  return number ? { numerator: number.unscaled, denominator: powerOfTen(number.scale) } : refuse(TAKES_NUMBERS);
}

function apply(left: Operand, operator: Token, right: Operand, scope: Scope): Fraction {
  const refuse = (message: string): never => fail("INVALID_VALUE", message, placeOf(operator));
  const { key } = operator;
  const isLogical = LOGICAL.includes(key);
  if (isLogical || key === "**") requireSyntax(scope, "constant-operators", `${key} in a constant`, operator);
  const partsOf = (operand: Operand): [bigint, bigint] => {
    const { numerator, denominator } = fractionOf(operand, refuse);
    const isTooLong = magnitude(numerator / denominator) >= powerOfTen(MAX_DIGITS);
    if (isTooLong || magnitude(denominator) >= powerOfTen(10 * MAX_DIGITS)) refuse(TAKES_NUMBERS);
    return isLogical && scope.rules?.quirks?.logicGivesOneOrZero
      ? [BigInt(numerator !== 0n), 1n]
      : [numerator, denominator];
  };
  const [[a, b], [c, d]] = [partsOf(left), partsOf(right)];
  if (key === "/" && c === 0n) refuse("a constant expression cannot divide by zero");
  if (key === "**" && (c % d !== 0n || c / d < 0n || c / d > MAX_EXPONENT)) {
    refuse(`an exponent must be from 0 to ${MAX_EXPONENT}`);
  }
  const [numerator, denominator] = OPERATIONS[key](a, b, c, d);
  if (key === "**") partsOf({ numerator, denominator });
  return { numerator, denominator };
}

/** Makes two words of the next one, the first of which has `length` characters. */
function splitWord(cursor: Cursor, length: number): void {
  const { tokens, index } = cursor;
  const token = cursor.peek();
  const part = (start: number, end?: number): Token => ({
    ...token,
    text: token.text.slice(start, end),
    key: token.key.slice(start, end),
    column: token.column + start,
    spaced: token.spaced || start > 0,
  });
  cursor.tokens = [...tokens.slice(0, index), part(0, length), part(length), ...tokens.slice(index + 1)];
}

/** Parts an operand from an operator that is written against it, as in 2+3. Among letters, a hyphen is a name's. */
function partOperand(cursor: Cursor): void {
  const key = cursor.key();
  const term = /^[+-]?[^+*/]+/.exec(key)?.[0] ?? key;
  const operand = /^[+-]?[\d.]+(?=-[-\d.]*$)/.exec(term)?.[0] ?? term;
  if (operand !== key && !isNumberWord(key)) splitWord(cursor, operand.length);
}

function partOperator(cursor: Cursor): void {
  const operator = /^(\*\*|[-+*/])/.exec(cursor.key())?.[0];
  if (operator && operator !== cursor.key()) splitWord(cursor, operator.length);
}

/** The result of an operation is cut to an integer. */
export function readExpression(cursor: Cursor, scope: Scope, ranks: Ranks): Constant {
  const readOperand = (depth: number): Operand => {
    partOperand(cursor);
    if (depth >= MAX_PARENTHESES || !cursor.accept("(")) return readConstant(cursor, scope);
    const inner = readRank(0, depth + 1);
    cursor.expect(")");
    return inner;
  };
  const readRank = (rank: number, depth: number): Operand => {
    if (rank === ranks.length) return readOperand(depth);
    let result = readRank(rank + 1, depth);
    for (partOperator(cursor); cursor.at(...ranks[rank]); partOperator(cursor)) {
      result = apply(result, cursor.next(), readRank(rank + 1, depth), scope);
    }
    return result;
  };
  const result = readRank(0, 0);
  return "numerator" in result ? { kind: "number", text: String(result.numerator / result.denominator) } : result;
}
