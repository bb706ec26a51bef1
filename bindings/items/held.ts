// What a field really holds, where the option `as` says more than its declaration does.

import { checkBoolean, checkShape, checkString, oneOf } from "../arguments.js";
import { type DateField, type DateTimeFormat, planDate } from "../encoding/dates.js";
import { checkDescriptor, type Descriptor } from "./descriptor.js";
import { type Storage, storageOf } from "./storage.js";

export type HeldKind = "bytes" | "text" | "number" | "varchar" | "date";

/** As plain data, in the layouts that `layoutsAs` makes. Those go to other threads, but are never saved. */
export interface Held {
  readonly kind: HeldKind;
  /** The item that its bytes are, where that is not the declared one. */
  readonly item?: Descriptor;
  /** Of a date. */
  readonly template?: string;
  readonly littleEndianPrefix?: boolean;
}

/** The numbers that an item's characters may spell. */
export interface Numval {
  readonly precision: number;
  readonly scale: number;
  /** The scale of digits with no point among them. */
  readonly impliedScale: number;
  /** No PICTURE gives the scale, so there is room on both sides of the point, and text has no trailing zeros. */
  readonly isFreeScale: boolean;
}

/** What a 128-bit decimal holds, which every tool reads. */
const USUAL_DIGITS = 38;
const LEAST_FREE_SCALE = 9;

export function checkHeld(value: unknown, name: string): Held {
  const kind = oneOf<HeldKind>("bytes", "text", "number", "varchar", "date");
  const checks = { kind, item: checkDescriptor, template: checkString, littleEndianPrefix: checkBoolean };
  return checkShape<Held>(value, name, checks, ["kind"]);
}

function numvalForm({ size, charset, integer, picture, digits, scale: declaredScale }: Storage): Numval {
  const positions = size / charset.unit;
  const isFreeScale = !integer && !picture;
  const freeScale = Math.min(positions - 1, Math.max(USUAL_DIGITS - positions, LEAST_FREE_SCALE));
  const scale = isFreeScale ? freeScale : Math.max(0, declaredScale);
  const declaredDigits = Math.max(digits - declaredScale, 0) + scale;
  // Any position may hold a digit before the point.
  const precision = Math.max(declaredDigits, Math.min(positions + scale, USUAL_DIGITS));
  return { precision, scale, impliedScale: integer ? declaredScale : 0, isFreeScale };
}

export function dateFieldOf({ charset, size, integer }: Storage): DateField {
  return { charset, length: size, number: integer?.format, hasNulls: true };
}

function asDate(storage: Storage, dateTime: DateTimeFormat): Storage {
  const { length, codePage, national } = storage.descriptor;
  const datePlan = planDate(dateTime, dateFieldOf(storage));
  const descriptor: Descriptor = { type: "date", length, codePage, national };
  return { ...storage, descriptor, integer: undefined, picture: undefined, digits: 0, scale: 0, dateTime, datePlan };
}

export function heldStorage(declared: Storage, { kind, item, template, littleEndianPrefix }: Held): Storage {
  const storage = { ...(item ? storageOf(item, declared.rules) : declared), as: kind, declared, littleEndianPrefix };
  if (kind === "number") return { ...storage, numval: numvalForm(storage) };
  return template === undefined ? storage : asDate(storage, { type: "date", template });
}

/** The item that the source declares, to which its VALUE and a program's constants belong. */
export function declaredOf(storage: Storage): Storage {
  return storage.declared ?? storage;
}

/** A varchar is its text. Any other field is compared as it is declared, so a date in a number is still a number. */
export function comparedStorage(storage: Storage): Storage {
  return storage.prefix > 0 ? storage : declaredOf(storage);
}
