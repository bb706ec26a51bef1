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

const roundingStorages = /* @__PURE__ */ new WeakMap<Storage, Storage>();

/** A compiler may cut a literal to a double, but a float's shortest text must come back as the float that it was. */
export function roundingToNearest(storage: Storage): Storage {
  const { float, rules } = storage;
  if (!float || !rules.quirks?.truncatesToDouble) return storage;
  const rounding = roundingStorages.get(storage) ?? {
    ...storage,
    declared: undefined,
    rules: { ...rules, quirks: undefined },
  };
  roundingStorages.set(storage, rounding);
  return rounding;
}

const keepingFields = /* @__PURE__ */ new WeakMap<StoredField, StoredField>();

/** As `storedFieldOf`, but floats are rounded, and text that is already edited is not edited again. */
export function columnFieldOf(storage: Storage): StoredField | undefined {
  const field = storedFieldOf(roundingToNearest(storage));
  if (field?.kind !== "edited" || field.editing !== TEXT) return field;
  const keeping = keepingFields.get(field) ?? { ...field, editing: TEXT_AS_GIVEN };
  keepingFields.set(field, keeping);
  return keeping;
}
