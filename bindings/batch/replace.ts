// Replaces one byte by another within a field.

import { fail } from "../errors.js";
import { storageOf } from "../items/storage.js";
import { kernelsFor } from "../kernel/backend.js";
import { partOf } from "../kernel/operands.js";
import { REPAIR_KERNELS } from "../kernel/repair-family.js";
import type { Schema } from "../layout/schema.js";
import type { ConstantInput } from "../rules/constants/constant.js";
import { planFill } from "../rules/store/plan.js";
import { constantOf } from "../syntax/constants.js";
import { changeElements } from "./elements.js";
import type { BatchState } from "./state.js";
import { type FieldTarget, fieldNamed, requireField } from "./targets.js";
import { type Selection, selectionOf } from "./where.js";

const NOT_TEXT = ["packed", "binary", "float", "pointer", "index"];

/** The one byte that a constant stands for. */
function singleByte(input: ConstantInput, { rules }: Schema): number {
  const storage = storageOf({ type: "alphanumeric", length: 1 }, rules);
  const refuse = (): never => fail("INVALID_ARGUMENT", "replace takes constants of one single-byte character");
  const { pattern } = planFill(constantOf(input, rules), storage, true, refuse);
  return pattern.length === 1 ? pattern[0] : refuse();
}

function requireSingleByteText({ storage, name }: FieldTarget): void {
  const { type } = storage.descriptor;
  if (!NOT_TEXT.includes(type) && storage.charset.unit === 1) return;
  const message = `an item of type ${type} is not single-byte text; name it as BYTES OF ${name} to replace its bytes all the same`;
  fail("NOT_ALLOWED", message, { rule: "replace-class", item: name });
}

export function replace(
  state: BatchState,
  name: string,
  from: ConstantInput,
  to: ConstantInput,
  where?: Selection,
): void {
  const { schema, kernel } = state;
  const target = requireField(fieldNamed(schema, name));
  const [fromByte, toByte] = [from, to].map((input) => singleByte(input, schema));
  requireSingleByteText(target);
  const { prefix, size } = target.storage;
  const selected = selectionOf(state, where);
  changeElements(state, target, selected, (column, count, bits) =>
    kernelsFor(REPAIR_KERNELS, kernel.backend).replaceByte(partOf(column, prefix, size), count, fromByte, toByte, bits),
  );
}
