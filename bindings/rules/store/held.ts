// How a value is stored in a field once the option `as` has said what it holds.

import type { DateTimeFormat } from "../../encoding/dates.js";
import { declaredOf } from "../../items/held.js";
import { type Storage, storageOf } from "../../items/storage.js";
import { type Constant, literal } from "../constants/constant.js";
import { dateTimeText } from "./rpg-assignment.js";

/** With no spare zeros, and without the one before the point if that makes it fit. */
function shortestText(number: string, { size, rules }: Storage): string {
  const text = number.includes(".") ? number.replace(/\.?0*$/, "") : number;
  return (text.length > size ? text.replace(/^(-?)0\./, "$1.") : text).replace(".", rules.decimalComma ? "," : ".");
}

function dateAsDeclared(date: string, storage: Storage, format: DateTimeFormat): [Constant, Storage] {
  const { length, codePage } = storage.descriptor;
  const text = dateTimeText({ kind: "date", text: date }, storage, format);
  const declared = declaredOf(storage);
  if (declared.integer) return [literal(BigInt(text)), declared];
  return [literal(text), storageOf({ type: "alphanumeric", length, codePage }, storage.rules)];
}

/** The plain constant and item that give the same bytes. A constant that is no value of the kind is a program's. */
export function plainPair(constant: Constant, storage: Storage): [Constant, Storage] {
  const { dateTime, numval, prefix } = storage;
  if (dateTime && constant.kind === "date") return dateAsDeclared(constant.text, storage, dateTime);
  if (numval?.isFreeScale && constant.kind === "number")
    return [literal(shortestText(constant.text, storage)), storage];
  const isValue = !dateTime && (constant.kind === "text" || constant.kind === "hex");
  return [constant, isValue || prefix > 0 ? storage : declaredOf(storage)];
}
