// Turns what each cell of an edited picture may hold into a table that takes one look-up for each character.

import { BAD_SIGN } from "../../kernel/kernel.js";
import { DIGITS, type EditedPlan } from "../../kernel/single/de-edit.js";

/** Stands for each of the digits from 1 to 9, which no picture tells apart. */
export const NONZERO_DIGIT = "1";

/** Text that a cell may hold, and the state that it leads to. */
export interface Choice {
  readonly text: string;
  readonly after: number;
}

/** A state is a number, and 0 at the start. */
export interface Grammar {
  readonly cellCount: number;
  choicesAt(cell: number, state: number): Choice[];
  resultOf(state: number): number;
  /** Whole texts whose result is 0, whatever the cells say. */
  readonly zeros: readonly string[];
}

interface Edge {
  readonly character: string;
  readonly to: number;
}

/** Node 0 is the start. A character may lead from a node to several. */
class Graph {
  readonly edges: Edge[][] = [[]];
  /** Of the nodes at which text may end. */
  readonly results = new Map<number, number>();

  constructor({ cellCount, choicesAt, resultOf, zeros }: Grammar) {
    for (const zero of zeros) this.results.set(this.link(0, zero, this.addNode()), 0);
    let nodesByState = new Map([[0, 0]]);
    for (let cell = 0; cell < cellCount; cell++) {
      const next = new Map<number, number>();
      for (const [state, node] of nodesByState) {
        for (const { text, after } of choicesAt(cell, state))
          next.set(after, this.link(node, text, next.get(after) ?? this.addNode()));
      }
      nodesByState = next;
    }
    for (const [state, node] of nodesByState) this.results.set(node, resultOf(state));
  }

  private addNode(): number {
    return this.edges.push([]) - 1;
  }

  private link(start: number, text: string, end: number): number {
    for (let at = 0, from = start; at < text.length; at++) {
      const to = at === text.length - 1 ? end : this.addNode();
      this.edges[from].push({ character: text[at], to });
      from = to;
    }
    return end;
  }
}

/** A row stands for all the nodes that the characters so far lead to. The first row is that of none, and is never left. */
export function automatonOf(grammar: Grammar): Pick<EditedPlan, "alphabet" | "rows" | "start"> {
  const { edges, results } = new Graph(grammar);
  const alphabet = [...new Set([...DIGITS, ...edges.flat().map(({ character }) => character)])].join("");
  const width = alphabet.length + 2;
  const sets: number[][] = [[], [0]];
  const rowsByKey = new Map([["", 0]]);
  const rows: number[] = [];
  for (const nodes of sets) {
    const onward = nodes.flatMap((node) => edges[node]);
    const rowAfter = (character: string): number => {
      const reached = [...new Set(onward.filter((edge) => edge.character === character).map(({ to }) => to))].sort();
      const row = rowsByKey.get(reached.join()) ?? width * (sets.push(reached) - 1);
      rowsByKey.set(reached.join(), row);
      return row;
    };
    const known = new Map([...new Set(onward.map(({ character }) => character))].map((one) => [one, rowAfter(one)]));
    rows.push(Math.min(BAD_SIGN, ...nodes.map((node) => results.get(node) ?? BAD_SIGN)));
    for (let index = 0; index <= alphabet.length; index++)
      rows.push(known.get(index > 0 && index < DIGITS.length ? NONZERO_DIGIT : alphabet[index]) ?? 0);
  }
  return { alphabet, rows: Int32Array.from(rows), start: width };
}
