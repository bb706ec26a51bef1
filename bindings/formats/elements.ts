// The elements of an item in tables, in the order in which a row has its cells.

import type { Node } from "../layout/schema.js";
import { occursOf } from "../layout/variable-tables.js";

/** How far each element of the item, in these of its tables, is from the first. */
export function displacementsIn(tables: readonly Node[]): number[] {
  return tables.reduce(
    (outer: number[], table) => {
      const { max, stride } = occursOf(table);
      return outer.flatMap((start) => Array.from({ length: max }, (_, index) => start + index * stride));
    },
    [0],
  );
}

/** Which of an item's elements the subscripts start at, and of how many, counting in the tables that they are for. */
export function elementNumber({ tables }: Node, subscripts: readonly number[]): { number: number; of: number } {
  let [number, of] = [0, 1];
  for (const [depth, subscript] of subscripts.entries()) {
    const { max } = occursOf(tables[depth]);
    number = number * max + subscript - 1;
    of *= max;
  }
  return { number, of };
}
