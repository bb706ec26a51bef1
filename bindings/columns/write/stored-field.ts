// Where columns and records are stored otherwise than by a MOVE, so that what was read from a field comes back.

import { storedFieldOf } from "../../batch/stored/stored-field.js";
import { faultsOf } from "../../errors.js";
import type { Storage } from "../../items/storage.js";
import { type StoredField, TEXT, TEXT_AS_GIVEN } from "../../kernel/columns/write/fields.js";

export function encodedOrNothing(charset: Storage["charset"], text: string): Uint8Array | undefined {
  try {
    return charset.encode(text);
  } catch (error) {
    faultsOf(error);
    return undefined;
  }
}

const exactStorages = /* @__PURE__ */ new WeakMap<Storage, Storage>();

/** A compiler may cut a literal to a double or to 64 bits, but a value that was read must come back as it was. */
export function withoutCuts(storage: Storage): Storage {
  const { float, descriptor, rules } = storage;
  const isCut = float
    ? rules.quirks?.truncatesToDouble
    : descriptor.type === "binary" && descriptor.length > 8 && rules.quirks?.wrapsAt64Bits;
  if (!isCut) return storage;
  const exact = exactStorages.get(storage) ?? {
    ...storage,
    declared: undefined,
    rules: { ...rules, quirks: undefined },
  };
  exactStorages.set(storage, exact);
  return exact;
}

const keepingFields = /* @__PURE__ */ new WeakMap<StoredField, StoredField>();

/** As `storedFieldOf`, but `withoutCuts`, and text that is already edited is not edited again. */
export function columnFieldOf(storage: Storage): StoredField | undefined {
  const field = storedFieldOf(withoutCuts(storage));
  if (field?.kind !== "edited" || field.editing !== TEXT) return field;
  const keeping = keepingFields.get(field) ?? { ...field, editing: TEXT_AS_GIVEN };
  keepingFields.set(field, keeping);
  return keeping;
}
