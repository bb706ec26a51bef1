// The plans of numbers that are written in characters, as the classes of assembly/columns/de-edit.ts.

import { viewOf } from "../../operands.js";
import type { EditedPlan, NumvalPlan, WrittenPlan } from "../../single/de-edit.js";
import { packWords } from "../staging.js";

const CLASSES_AT = 32;
/** Where a plan's own tables start. */
const TABLES_AT = CLASSES_AT + 256;

const packedPlans = /* @__PURE__ */ new WeakMap<WrittenPlan, Uint8Array>();

function packWritten(plan: WrittenPlan, words: readonly number[], tables: readonly number[]): Uint8Array {
  const { positions, unit, littleEndian, alphabet, classes } = plan;
  const alphabetAt = TABLES_AT + 4 * tables.length;
  const packed = new Uint8Array(alphabetAt + 2 * alphabet.length);
  packed.set(packWords([positions, unit, Number(littleEndian), alphabet.length, alphabetAt, ...words]));
  packed.set(classes, CLASSES_AT);
  packed.set(packWords(tables), TABLES_AT);
  const view = viewOf(packed);
  for (let at = 0; at < alphabet.length; at++) view.setUint16(alphabetAt + 2 * at, alphabet.charCodeAt(at), true);
  packedPlans.set(plan, packed);
  return packed;
}

/** It is kept, and holds no address, so it may be placed anywhere. */
export function packEditedPlan(plan: EditedPlan): Uint8Array {
  const known = packedPlans.get(plan);
  if (known) return known;
  const { places, rows, start, alphabet } = plan;
  const addressOf = (row: number): number => TABLES_AT + 4 * (places.length + row);
  const moves = Array.from(rows, (entry, at) => (at % (alphabet.length + 2) === 0 ? entry : addressOf(entry)));
  return packWritten(plan, [places.length, TABLES_AT, addressOf(start)], places.concat(moves));
}

export function packNumvalPlan(plan: NumvalPlan): Uint8Array {
  return packedPlans.get(plan) ?? packWritten(plan, [plan.precision, plan.scale, plan.impliedScale], []);
}
