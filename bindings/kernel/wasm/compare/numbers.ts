// Calls the kernels that compare numbers by value.

import { commonWidth, compareNumbers as twinCompareNumbers } from "../../js/compare/numbers.js";
import { BINARY, type NumberColumn, type NumberFormat, type Order, PACKED, SIGN_DIGIT_LAST } from "../../kernel.js";
import { bytesOf, constantColumn, denseColumn, UNWEIGHTED } from "../../operands.js";
import { compareProjected } from "../../projections/compare.js";
import { digitsProjection } from "../../projections/digits.js";
import { project } from "../project.js";
import { type Operand, packFormat, runShared, workSpace } from "../staging.js";
import { compareFields } from "./text.js";

/** The kernel, if there is one, that compares a number with a constant in the same format. */
function constantKernel({
  kind,
  length,
  step,
  signDigit,
}: NumberFormat): "comparePacked" | "compareSmallNumber" | undefined {
  if (kind === PACKED) return length <= 16 && signDigit === SIGN_DIGIT_LAST ? "comparePacked" : undefined;
  const longest = kind === BINARY ? 8 : 15;
  return length <= longest && step === 1 ? "compareSmallNumber" : undefined;
}

/** For any other pair: their digits are lined up at the point, and compared as text. */
function compareDigits(left: NumberColumn, right: NumberColumn, count: number, tie: Order, results: Int8Array): void {
  const width = commonWidth(left, right);
  const [first, second] = [left, right].map(({ column, format, shift }) => ({
    column,
    projection: digitsProjection(format, width, shift),
  }));
  compareProjected({ project, compareFields }, first, second, count, UNWEIGHTED, tie, results);
}

export function compareNumbers(
  left: NumberColumn,
  right: NumberColumn,
  count: number,
  tie: Order,
  results: Int8Array,
): void {
  const { column, format } = left;
  const hasLikeConstant = right.column.stride === 0 && format === right.format && left.shift === right.shift;
  const kernel = hasLikeConstant && constantKernel(format);
  if (!kernel) {
    compareDigits(left, right, count, tie, results);
    return;
  }
  const operands: Operand[] = [
    [column, "input"],
    [right.column, "input"],
    [constantColumn(packFormat(format)), "input"],
    workSpace(256),
    [denseColumn(bytesOf(results), 1), "output"],
  ];
  const ran = runShared(operands, count, (kernels, size, [field, constant, formatAt, work, resultsAt]) =>
    kernels[kernel](field, column.stride, formatAt, constant, size, tie, work, resultsAt),
  );
  if (!ran) twinCompareNumbers(left, right, count, tie, results);
}
