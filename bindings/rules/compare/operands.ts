// How an item is shown to a compare kernel: on its own (as a sort key), or beside another item.

import { forbid, type Warn } from "../../errors.js";
import type { TextClass } from "../../items/descriptor.js";
import { comparedStorage } from "../../items/held.js";
import { charsetOf, isNumeric, type Storage } from "../../items/storage.js";
import type { NumberFormat, Projection, TextOrder } from "../../kernel/kernel.js";
import { BYTE_ORDER, UNWEIGHTED } from "../../kernel/operands.js";
import { RAW_HINT } from "../store/pairs.js";
import { padOf } from "../store/text.js";
import {
  numberAsFloat,
  otherTextProjection,
  ownTextProjection,
  unsignedProjection,
  valueProjection,
} from "./projection.js";

export interface TextForm {
  readonly projection?: Projection;
  readonly order: TextOrder;
}

export type CompareOperand = (TextForm & { readonly format?: undefined }) | { readonly format: NumberFormat };

/** The class in which text of two classes is compared, or nothing if it cannot be. */
export function commonClass(left: TextClass, right: TextClass): TextClass | undefined {
  if (left === right) return left;
  const classes = [left, right];
  if (classes.includes("dbcs")) return classes.includes("national") ? "national" : undefined;
  return classes.includes("utf8") ? "utf8" : "national";
}

/** The item as text of a class. National text is big-endian. */
export function textForm(storage: Storage, textClass = storage.textClass): TextForm {
  const isOwn = textClass === storage.textClass;
  const pad = padOf({ ...storage, textClass, charset: charsetOf(textClass, storage.page, false) });
  return {
    projection: isOwn ? ownTextProjection(storage, pad) : otherTextProjection(storage, textClass),
    order: { weights: isOwn ? storage.weights : BYTE_ORDER, pad },
  };
}

/** A zoned item as text, which has no sign under ZWB. */
export function zonedAsText(storage: Storage, dropsSeparate: boolean): TextForm {
  const { integer, rules, descriptor } = storage;
  const form = textForm(storage);
  if (!integer || !descriptor.signed || !rules.dropsSignAsText) return form;
  return { ...form, projection: unsignedProjection(storage, integer, dropsSeparate) };
}

export function isZonedInteger({ descriptor, scale }: Storage): boolean {
  return descriptor.type === "zoned" && scale <= 0;
}

/** COBOL compares an edited number as text, so "-3" is above "+12", which few callers expect. */
export function flagEditedAsText({ descriptor }: Storage, warn: Warn): void {
  if (descriptor.type !== "numeric-edited" && descriptor.type !== "external-float") return;
  const message = "an edited number is compared as text, not by its value; only POSITIVE, NEGATIVE and ZERO test that";
  warn({ code: "COMPARED_AS_TEXT", rule: "edited-as-text", message });
}

/** The item in its own order. */
export function operandOf(storage: Storage): CompareOperand {
  if (storage.integer) return { format: storage.integer.format };
  const projection = valueProjection(storage);
  if (projection) return { projection, order: UNWEIGHTED };
  return storage.descriptor.type === "pointer" ? { order: UNWEIGHTED } : textForm(storage);
}

function besideOther(storage: Storage, other: Storage): CompareOperand | undefined {
  const { integer, descriptor } = storage;
  if (integer && other.float) return { projection: numberAsFloat(storage, integer, other.float), order: UNWEIGHTED };
  if (isNumeric(storage) && isNumeric(other)) return operandOf(storage);
  if (storage.dateTime || descriptor.type === "pointer") {
    return descriptor.type === other.descriptor.type ? operandOf(storage) : undefined;
  }
  if (isNumeric(storage)) {
    const isText =
      storage.rules.language === "cobol" && isZonedInteger(storage) && storage.textClass === other.textClass;
    return isText ? zonedAsText(storage, true) : undefined;
  }
  const textClass =
    storage.textClass === "alphanumeric" && storage.page !== other.page ? "national" : storage.textClass;
  const common = commonClass(textClass, other.textClass);
  if (!common) return undefined;
  const form = textForm(storage, common);
  // ALTSEQ(*NONE) on either side turns the sequence off.
  return storage.weights !== other.weights ? { ...form, order: { ...form.order, weights: BYTE_ORDER } } : form;
}

/** Two items in the order in which they are compared with each other. Both are numbers, or both are text. */
export function operandPair(leftItem: Storage, rightItem: Storage): [CompareOperand, CompareOperand] {
  const [left, right] = [leftItem, rightItem].map(comparedStorage);
  const pair = [besideOther(left, right), besideOther(right, left)];
  if (pair[0] && pair[1]) return [pair[0], pair[1]];
  const types = `${left.descriptor.type} and ${right.descriptor.type}`;
  return forbid("compare-class", `items of type ${types} cannot be compared${RAW_HINT}`);
}
