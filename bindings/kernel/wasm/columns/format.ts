// Runs the kernels of assembly/columns/format/ in a workspace.

import type { RowJoiner, RowSyntax, Rows, Step, StepKind } from "../../columns/format.js";
import { allocateWords, type Workspace } from "../../columns/read.js";
import type { Export } from "../module.js";
import { MODULE } from "../modules/columns-format.generated.js";
import type { WasmWorkspace } from "./read.js";

const KINDS: readonly StepKind[] = ["text", "plain", "list", "literal", "group"];
const STEP_WORDS = 11;

/** Each step, followed by those of its element, with the index of the step after them all. */
function flatten(steps: readonly Step[], flat: { step: Step; after: number }[] = []): typeof flat {
  for (const step of steps) {
    const entry = { step, after: 0 };
    flat.push(entry);
    entry.after = flatten(step.element ?? [], flat).length;
  }
  return flat;
}

/** As `Step` in assembly/columns/format/step.ts. */
function packSteps(workspace: WasmWorkspace, flat: ReturnType<typeof flatten>): Int32Array {
  const words = allocateWords(workspace, STEP_WORDS * flat.length);
  for (const [index, { step, after }] of flat.entries()) {
    const { kind, buffers, literal, max = 0, elementCells = 0, onGuarded } = step;
    const addresses = [buffers?.flags, buffers?.offsets, buffers?.values].map((view) => view?.byteOffset ?? 0);
    const prefix = literal ? [workspace.place(literal), literal.length] : [0, 0];
    const next = words.byteOffset + 4 * STEP_WORDS * after;
    words.set(
      [KINDS.indexOf(kind), ...addresses, ...prefix, next, max, elementCells, onGuarded ? 1 : 0],
      STEP_WORDS * index,
    );
  }
  return words;
}

export function wasmRowJoiner(
  syntax: RowSyntax,
  steps: readonly Step[],
  { bytes, ends }: Rows,
  given: Workspace,
): RowJoiner {
  const workspace = given as WasmWorkspace;
  const kernels = workspace.arena.exportsOf<Record<"joinCsv" | "joinJson", Export>>(MODULE);
  const join = syntax === "csv" ? kernels.joinCsv : kernels.joinJson;
  const flat = flatten(steps);
  const words = packSteps(workspace, flat);
  return (count) => {
    join(words.byteOffset, words.byteOffset + words.byteLength, count, bytes.byteOffset, ends.byteOffset);
    for (let index = 0; index < flat.length; index++) {
      const guardedAt = STEP_WORDS * (index + 1) - 1;
      if (words[guardedAt] === 0) continue;
      flat[index].step.onGuarded?.(words[guardedAt]);
      words[guardedAt] = 0;
    }
  };
}
