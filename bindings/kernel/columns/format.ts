// The kernels that join columns of text into rows of CSV or JSON, as both back ends offer them.

import type { ValueBuffers, Workspace } from "./read.js";

/** Text is quoted and escaped; a plain value needs neither; a literal has no value; a group of JSON may be null. */
export type StepKind = "text" | "plain" | "list" | "literal" | "group";

/** Writes one leaf or table of a row. */
export interface Step {
  readonly kind: StepKind;
  readonly buffers?: ValueBuffers;
  /** JSON that comes before the value. A list's element ends in a comma, and a row in its line end. */
  readonly literal?: Uint8Array;
  /** Of a list; of a group, the steps of its object. */
  readonly element?: readonly Step[];
  /** Of a list in CSV, whose unused elements are empty cells: its greatest number of elements, and the cells of one. */
  readonly max?: number;
  readonly elementCells?: number;
  /** Of text in CSV: told how many cells were guarded as formulas. Without it, none is. */
  readonly onGuarded?: (count: number) => void;
}

export interface Rows {
  /** With room for the longest rows there could be. */
  readonly bytes: Uint8Array;
  /** Where each row ends. */
  readonly ends: Int32Array;
}

export type RowSyntax = "csv" | "json";

/** Writes the first `count` rows of the steps' buffers. */
export type RowJoiner = (count: number) => void;

/** The steps' buffers and the rows lie in the workspace, which is of the same back end. */
export type JoiningKernel = (syntax: RowSyntax, steps: readonly Step[], rows: Rows, workspace: Workspace) => RowJoiner;
