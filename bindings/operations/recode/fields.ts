// Chooses how an elementary item is converted.

import { fail } from "../../errors.js";
import type { Storage } from "../../items/storage.js";
import { NOT_NUMERIC } from "../../kernel/kernel.js";
import { DEFER, type FieldStep } from "../../kernel/recode.js";
import { plainByte, SENTINELS } from "../../rules/sentinels.js";
import { type Conversion, copyBytes, sizesOf } from "./conversion.js";
import { floatConversion } from "./floats.js";
import { binaryConversion, decimalConversion, pointerConversion } from "./integers.js";
import type { PagePair } from "./pages.js";
import { keepingSentinels, lostSentinels } from "./sentinels.js";
import { isSameText, swapPairs, textConversion } from "./text.js";

/** The types whose size depends on the dialect. A packed item may have a sign nibble in one and none in the other. */
const RESIZABLE = ["binary", "index", "pointer", "packed"];

function checkAlike({ descriptor: from, ...source }: Storage, { descriptor: to, ...target }: Storage): void {
  const isSameValue = from.type === to.type && source.scale === target.scale && !from.signed === !to.signed;
  const isSameSign = from.sign === to.sign || from.type === "packed";
  const isSameForm = isSameSign && source.textClass === target.textClass && source.prefix === target.prefix;
  if (isSameValue && isSameForm && (from.length === to.length || RESIZABLE.includes(from.type))) return;
  fail(
    "INVALID_ARGUMENT",
    `it is declared otherwise in the target (${from.type} of ${from.length} bytes, and ${to.type} of ${to.length})`,
  );
}

function isSameStorage(from: Storage, to: Storage): boolean {
  const { type, length, byteOrder, floatFormat } = from.descriptor;
  if (length !== to.descriptor.length) return false;
  if (type === "zoned" || type === "packed") return from.integer === to.integer;
  if (type === "pointer") return from.rules.nullByte === to.rules.nullByte;
  if (!from.integer && !from.float) return isSameText(from, to);
  return (length === 1 || byteOrder === to.descriptor.byteOrder) && floatFormat === to.descriptor.floatFormat;
}

function copying(from: Storage, to: Storage): Conversion {
  return { step: { kind: "copy", ...sizesOf(from, to) }, convert: copyBytes, convertPart: copyBytes };
}

function valueConversion(from: Storage, to: Storage): Conversion {
  const { type } = from.descriptor;
  if (isSameStorage(from, to)) return copying(from, to);
  if (type === "zoned" || type === "packed") return decimalConversion(from, to);
  if (type === "pointer") return pointerConversion(from, to);
  if (from.integer) return binaryConversion(from, to);
  return from.float ? floatConversion(from, to) : textConversion(from, to);
}

/** A step that moves bytes as they are leaves the host any field that may hold a sentinel which the target spells otherwise. */
function watching(step: FieldStep, from: Storage, to: Storage): FieldStep {
  if (step.kind !== "copy" && step.kind !== "swap") return step;
  const watched = lostSentinels(step.kind === "copy" ? copyBytes : swapPairs, from, to);
  // Any character of a varying field may be its last. A move to its group fills its length too.
  if (from.prefix > 0 && watched.length > 0) return { ...step, kind: "host" };
  for (const sentinel of from.prefix > 0 ? SENTINELS : []) {
    if (plainByte(sentinel, from.rules) !== plainByte(sentinel, to.rules))
      watched.push(plainByte(sentinel, from.rules));
  }
  return watched.length > 0 ? { ...step, watched } : step;
}

export function conversionOf(from: Storage, to: Storage): Conversion {
  checkAlike(from, to);
  if (from.as === "bytes") return copying(from, to);
  const { step, convert, convertPart } = valueConversion(from, to);
  return { step: watching(step, from, to), convert: keepingSentinels(convert, from, to), convertPart };
}

/** Whether every value that is NUMERIC comes out the same when the item is taken for text of the record's code page. */
export function isLikeText({ step }: Conversion, from: Storage, to: Storage, record: PagePair): boolean {
  const isSamePage = from.rules.page === to.rules.page;
  const { entries } = record;
  if (step.kind === "copy") return isSamePage;
  if (step.kind === "text" || (step.kind === "characters" && step.translation))
    return from.page === from.rules.page && to.page === to.rules.page;
  if (step.kind !== "decimal" || (step.isPacked && !isSamePage)) return false;
  const isOdd = (byte: number): boolean => ((from.integer?.format.signs[byte] ?? 0) & NOT_NUMERIC) !== 0;
  return step.signs.every(
    (entry, byte) => entry >= DEFER || entry === entries[byte] || (!step.isPacked && isOdd(byte)),
  );
}
