// The cells of a block: which have a value, where each lies in the records, and what was wrong with one.

import { isEmptyAt, isNullAt } from "../../columns/write/leaf-values.js";
import { type PlacedLeaf, positionAt, subscriptsAt } from "../../columns/write/placed-columns.js";
import type { Diagnostic } from "../../errors.js";
import type { CellPlace } from "../../formats/rows.js";
import { NOWHERE } from "../../kernel/columns/write/store.js";
import type { Node } from "../../layout/schema.js";

/**
 * A value that was not stored as it is. Its field has its initial bytes, unless it was cut. It has no `cell` if no null
 * can mend it: a list's length, a counter, or two columns that disagree.
 */
export interface CellFault extends CellPlace {
  /** Where its field is in the spread records. */
  readonly at: number;
  /** As plain text, such as -123.45. Nothing for a list, for a counter at odds with its table, and for unreadable text. */
  readonly value?: string;
  readonly fault: Diagnostic;
  readonly isCut?: boolean;
}

export function placeOf(node: Node, at: number, stride: number): Pick<CellFault, "row" | "node" | "at" | "subscripts"> {
  return { row: Math.floor(at / stride), node, at, subscripts: subscriptsAt(node, (at % stride) - node.field.offset) };
}

/** `at` is where its field is in the spread records. Empty text is a value only in a field of text. */
export function eachValue(column: PlacedLeaf, stride: number, visit: (index: number, at: number, row: number) => void) {
  const { leaf, values, count, positions } = column;
  const isMissing = leaf.valueKind === "text" ? isNullAt : isEmptyAt;
  for (let index = 0; index < count; index++) {
    if (isMissing(values, index)) continue;
    const position = positionAt(column, stride, index);
    if (position !== NOWHERE) visit(index, position + leaf.offset, positions ? Math.floor(position / stride) : index);
  }
}
