// The generator's items, and values for them that may not fit, for the tests that write columns and files.

import { dialect } from "../../bindings/index.ts";
import { randomItem } from "./item-types.js";

const TYPES = ["alphanumeric", "national", "utf8", "zoned", "zoned", "packed", "packed", "binary", "binary", "float"];
const DIALECTS = ["ibm", "ibm", "microfocus"].map((name) => dialect(name));

/** The clauses of an item, which a dialect may lack; with its characters or digits, and its scale. */
export function randomPicture(next) {
  const { clauses, item } = randomItem(next, next.pick(DIALECTS), next(30) ? TYPES : ["numeric-edited"]);
  const { type, length, characters = length, digits = 5, scale = 2 } = item.descriptor;
  if (type === "national") return { clauses, size: length / 2, isText: true };
  if (type === "alphanumeric" || type === "utf8") return { clauses, size: characters, isText: true };
  return { clauses, size: digits, scale: Math.max(0, scale) };
}

/** Of at most `size` digits, `scale` of them after the point at most. */
export function randomNumberText(next, size, scale) {
  const digits = (count) => Array.from({ length: count }, () => next.pick([0, 9, next(10), next(10)])).join("");
  const some = (most) => (next(2) ? most : next(most + 1));
  const fraction = digits(some(scale));
  return `${next.pick(["", "", "-", "-", "+"])}${digits(some(Math.max(0, size - scale))) || "0"}${fraction && "."}${fraction}`;
}

export function randomText(next, most) {
  const characters = next(4) ? "abcXYZ 019,;~!{}" : "a Zéñ¬\t\n\r\0\"'=\\";
  return Array.from({ length: next(2) ? next(most + 1) : most - next(2) }, () => next.pick(characters)).join("");
}
