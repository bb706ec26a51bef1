// The values that do not come back as the same bytes without `lossless`, because a column cannot tell them from others.

import { rulesOf } from "../../bindings/dialects/rules.ts";
import { parseDecimal } from "../../bindings/encoding/decimal.ts";
import { storageOf } from "../../bindings/items/storage.ts";
import { sentinelFlags } from "../../bindings/rules/sentinels.ts";
import { insertionsOf } from "../../bindings/rules/store/editing.ts";
import { losesHighDigits } from "../../bindings/rules/store/numbers.ts";
import { unlessRefused } from "../support/item-types.js";

const LOW_OR_HIGH = 2 | 4;
const NUMBERS = ["zoned", "packed", "binary", "float", "index", "numeric-edited", "external-float"];

function fitsDouble(bytes) {
  const fraction = Buffer.from(bytes).readBigUInt64BE() % 2n ** 56n;
  return BigInt(Number(fraction)) === fraction;
}

/** Each is given the item's storage, its bytes, its text as `read` gives it, and the route that the value takes. */
export const EXCEPTIONS = {
  "a sentinel, or other bytes that are no value, became null": ({ storage, bytes, text }) => {
    const { type } = storage.descriptor;
    if (type === "indicator") return text !== "0" && text !== "1";
    const isText = !NUMBERS.includes(type) && type !== "pointer";
    return !text?.isWellFormed() || (isText && (sentinelFlags(storage, bytes, 0) & LOW_OR_HIGH) !== 0);
  },
  "trim cut off a 00, or a space that was no padding": ({ storage: { descriptor }, text, trims }) => {
    const isPadded = !descriptor.varying && !descriptor.justified;
    return (
      trims &&
      (/\0[ \u3000]*$/.test(text) ||
        (!isPadded && /[^ \u3000][ \u3000]+$/.test(text)) ||
        (descriptor.varying && /[ \u3000]$/.test(text)))
    );
  },
  "edited text that lacks its insertions, as cobc's MOVE ALL leaves it, is edited": ({ storage, text }) =>
    storage.picture !== undefined &&
    !NUMBERS.includes(storage.descriptor.type) &&
    insertionsOf(storage.picture).some((inserted, at) => inserted && text[at]?.replace("\u3000", " ") !== inserted),
  "a number that no MOVE stores, such as a sentinel beyond a binary item's PICTURE, does not fit": ({
    storage,
    text,
  }) => storage.descriptor.type === "binary" && losesHighDigits(parseDecimal(text), storage),
  "hour 24 of a timestamp is the next midnight, as a count, before the year 10000": ({ storage, text, isTyped }) =>
    isTyped && storage.descriptor.type === "timestamp" && /^(?!9999-12-31).{11}24/.test(text),
  "a long hexadecimal float has more bits than a double, or more than 15 digits": ({
    storage: { float },
    bytes,
    text,
    isTyped,
    route,
  }) =>
    (isTyped || route === "record") &&
    float?.hexadecimal &&
    float.length === 8 &&
    (!fitsDouble(bytes) || Number(Number(text).toPrecision(15)) !== Number(text)),
};

const TYPED_ROUTES = ["arrow", "parquet", "columns"];

/** The `keeps` of the generator for a route: a format, "columns" or "record". */
export function comesBack(route, trims) {
  return ({ how, bytes }, { item }, rules) => {
    if (how === "sentinel") return false;
    const storage = storageOf(item.descriptor, rulesOf(rules));
    const text = unlessRefused(() => item.read(bytes, 0));
    const facts = { storage, bytes, text, route, trims, isTyped: TYPED_ROUTES.includes(route) };
    return !Object.values(EXCEPTIONS).some((applies) => applies(facts));
  };
}
