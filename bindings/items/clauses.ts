// From a COBOL entry's clauses to a descriptor, at the dialect's sizes.

import type { Alignable, BinaryUsage, PointerKind } from "../dialects/facts.js";
import { type Rules, requireFeature, tolerate } from "../dialects/rules.js";
import type { SignPosition } from "../encoding/integers.js";
import { fail, type Warn } from "../errors.js";
import { type Descriptor, decimalLength, type ItemType, MAX_DIGITS, MAX_LENGTH } from "./descriptor.js";
import { type Picture, parsePicture } from "./picture.js";

export type Usage =
  | { readonly kind: "display" | "display-1" | "national" | "utf8" | "packed" | "comp-6" | "index" }
  | { readonly kind: "binary" | "comp-5" | "comp-x" }
  | { readonly kind: "sized"; readonly length: number; readonly signed: boolean; readonly isNative?: boolean }
  | { readonly kind: "float"; readonly length: number }
  | { readonly kind: "pointer"; readonly pointer: PointerKind };

/** The clauses that decide how an elementary item is stored. */
export interface StorageClauses {
  picture?: string;
  byteLength?: number;
  usage?: Usage;
  sign?: SignPosition;
  /** The SIGN clause of a group above, which is for its signed zoned items only. */
  groupSign?: SignPosition;
  justified?: boolean;
  blankWhenZero?: boolean;
  sync?: boolean;
}

function refuse(rule: string, message: string): never {
  return fail("INVALID_DECLARATION", message, { rule });
}

function machineOrder(rules: Rules): Pick<Descriptor, "byteOrder"> {
  return rules.littleEndianMachine ? { byteOrder: "little" } : {};
}

/** The usages that have a size of their own, and take no PICTURE. */
function describeSized(usage: Usage, rules: Rules): Descriptor | undefined {
  switch (usage.kind) {
    case "float":
      requireFeature(rules, "float", "a floating-point item");
      return {
        type: "float",
        length: usage.length,
        floatFormat: rules.hexadecimalFloat ? "hexadecimal" : "ieee",
        ...(rules.littleEndianFloat && { byteOrder: "little" }),
      };
    case "pointer":
      requireFeature(rules, `${usage.pointer}-pointer`, `a ${usage.pointer} pointer`);
      return { type: "pointer", length: rules.pointerLength(usage.pointer), pointer: usage.pointer };
    case "index":
      return { type: "index", length: rules.indexLength, ...machineOrder(rules) };
    case "sized":
      if (usage.isNative) requireFeature(rules, "native-n", "NATIVE-n");
      else requireFeature(rules, "comp-x", "a binary item without PICTURE");
      return { type: "binary", length: usage.length, signed: usage.signed, fullRange: true, ...machineOrder(rules) };
    default:
      return undefined;
  }
}

function binaryOrder(usage: BinaryUsage, rules: Rules): Pick<Descriptor, "byteOrder"> {
  if (usage === "comp-5" && rules.littleEndianMachine) return machineOrder(rules);
  // Where COMP has the full range too, only this tells COMP-X and COMP-5 from it; see `binaryUsageOf`.
  const looksLikeComp = !rules.truncatesBinary && rules.wrapsNegativeIn.some((wrapping) => wrapping === usage);
  return looksLikeComp ? { byteOrder: "big" } : {};
}

/** The usage that a binary item had in source, as far as the rules need to know. A descriptor does not name it. */
export function binaryUsageOf(
  { fullRange, byteOrder, digits }: Descriptor,
  rules: Rules,
): "binary" | "comp-5" | "comp-x" {
  if (!fullRange) return "binary";
  if (byteOrder === "little") return "comp-5";
  return rules.truncatesBinary || byteOrder === "big" || digits === undefined ? "comp-x" : "binary";
}

function describeBinary(usage: BinaryUsage, picture: Picture, rules: Rules): Descriptor {
  const isSizedInBytes = picture.category !== "numeric";
  if (usage === "comp-x" || isSizedInBytes) requireFeature(rules, "comp-x", "COMP-X, or COMP-5 with PICTURE X,");
  const order = binaryOrder(usage, rules);
  if (isSizedInBytes) {
    const { positions } = picture;
    if (positions > 16) refuse("digits", "a binary item has at most 16 bytes");
    const digits = Math.floor(positions * 8 * Math.log10(2));
    const isRounded = usage === "comp-5" && rules.quirks?.roundsComp5Bytes;
    const length = isRounded ? rules.binaryLength(usage, Math.min(digits, 18), false) : positions;
    return { type: "binary", length, signed: false, fullRange: true, ...order };
  }
  const { digits, scale, signed } = picture;
  if (digits > rules.maxBinaryDigits)
    refuse("digits", `a binary item has at most ${rules.maxBinaryDigits} digits, not ${digits}`);
  const range = usage !== "binary" || !rules.truncatesBinary ? { fullRange: true } : {};
  return {
    type: "binary",
    length: rules.binaryLength(usage, digits, signed),
    digits,
    scale,
    signed,
    ...range,
    ...order,
  };
}

function signOf(clauses: StorageClauses, isPacked: boolean, signed: boolean, rules: Rules): SignPosition {
  if (signed) return isPacked ? "trailing" : (clauses.sign ?? clauses.groupSign ?? "trailing");
  const isSignless = clauses.usage?.kind === "comp-6" || (isPacked && rules.dialect.signlessPacked);
  return isSignless ? "none" : "trailing";
}

function describeNumber(clauses: StorageClauses, picture: Picture, rules: Rules, warn: Warn): Descriptor {
  const kind = clauses.usage?.kind ?? "display";
  const { digits, scale, signed } = picture;
  const span = Math.max(digits, scale, digits - scale);
  if (span > rules.maxDigits) {
    const message = `the dialect ${rules.dialect.name} allows ${rules.maxDigits} digits, not ${span}`;
    if (span > MAX_DIGITS) refuse("digits", message);
    tolerate(rules, warn, { code: "INVALID_DECLARATION", rule: "digits", message });
  }
  if (kind === "binary" || kind === "comp-5" || kind === "comp-x") return describeBinary(kind, picture, rules);
  if (kind === "comp-6" && !rules.dialect.signlessPacked) requireFeature(rules, "comp-6", "COMP-6");
  const isPacked = kind === "packed" || kind === "comp-6";
  const sign = signOf(clauses, isPacked, signed, rules);
  const number = {
    type: isPacked ? "packed" : "zoned",
    digits,
    scale,
    signed,
    ...(sign !== "trailing" && { sign }),
    ...(kind === "national" && { national: true }),
  } as const;
  return { ...number, length: decimalLength(number, digits) };
}

/** The USAGE that a text item's type implies. */
function usageOfType(type: ItemType): Usage["kind"] {
  if (type === "dbcs") return "display-1";
  if (type.startsWith("national")) return "national";
  return type === "utf8" ? "utf8" : "display";
}

/** Whether the picture's N stands for a DBCS character: under DISPLAY-1, or with no USAGE under NSYMBOL(DBCS). */
function hasDbcsN({ usage }: StorageClauses, { category, runs }: Picture, rules: Rules): boolean {
  const isDbcs = usage ? usage.kind === "display-1" : rules.dialect.nsymbol === "dbcs";
  return isDbcs && category.startsWith("national") && runs.every(({ symbol }) => "NB".includes(symbol));
}

function describeText(clauses: StorageClauses, picture: Picture, rules: Rules): Descriptor {
  const { positions } = picture;
  const kind = clauses.usage?.kind;
  const category = hasDbcsN(clauses, picture, rules) ? "dbcs" : picture.category;
  const type = category === "numeric" ? "numeric-edited" : category;
  const isNumber = type === "numeric-edited" || type === "external-float";
  const own = usageOfType(type);
  if (kind && kind !== own && !(isNumber && kind === "national")) {
    refuse("usage-picture", `PICTURE ${clauses.picture} is ${category} and does not go with this USAGE`);
  }
  if (clauses.blankWhenZero && type !== "numeric-edited")
    refuse("blank-when-zero", "BLANK WHEN ZERO needs a numeric or numeric-edited item");
  if (clauses.blankWhenZero && picture.runs.some(({ symbol }) => symbol === "S" || symbol === "*")) {
    refuse("blank-when-zero", "BLANK WHEN ZERO cannot go with S or * in the PICTURE");
  }
  if (type === "utf8") {
    requireFeature(rules, "utf8", "a UTF-8 item");
    if (clauses.byteLength && positions > 1) refuse("byte-length", "BYTE-LENGTH goes with a single U");
    return clauses.byteLength
      ? { type, length: clauses.byteLength }
      : { type, length: 4 * positions, characters: positions };
  }
  const isNational = isNumber && kind === "national";
  const isWidened = category === "numeric" && picture.scale > 0 && rules.quirks?.widensBlankWhenZero;
  const unit = own !== "display" || isNational ? 2 : 1;
  const isEditedDbcs = type === "dbcs" && picture.category === "national-edited";
  return {
    type,
    length: (isWidened ? positions + 1 : positions) * unit,
    ...(isEditedDbcs && { picture: clauses.picture?.replace(/N/gi, "G") }),
    ...(isWidened && { picture: `${clauses.picture}0` }),
    ...(isNational && { national: true }),
    ...(clauses.blankWhenZero && { blankWhenZero: true }),
  };
}

function describePictured(text: string, clauses: StorageClauses, rules: Rules, warn: Warn): Descriptor {
  const picture = parsePicture(text, rules);
  const kind = clauses.usage?.kind ?? "display";
  if (clauses.byteLength && picture.category !== "utf8") refuse("byte-length", "BYTE-LENGTH needs PICTURE U");
  if ((kind === "comp-5" || kind === "comp-x") && picture.runs.length === 1 && picture.runs[0].symbol === "X") {
    return describeBinary(kind, picture, rules);
  }
  const isNumber = picture.category === "numeric" && !clauses.blankWhenZero && kind !== "display-1" && kind !== "utf8";
  return isNumber ? describeNumber(clauses, picture, rules, warn) : describeText(clauses, picture, rules);
}

export function descriptorOfClauses(clauses: StorageClauses, rules: Rules, warn: Warn): Descriptor {
  const { picture, usage, justified } = clauses;
  let descriptor = usage && describeSized(usage, rules);
  if (descriptor && picture) refuse("usage-picture", "this USAGE has a size of its own and takes no PICTURE");
  if (descriptor && clauses.blankWhenZero) refuse("blank-when-zero", "BLANK WHEN ZERO needs a PICTURE");
  if (!descriptor) {
    if (!picture)
      refuse("no-picture", "the item has no PICTURE and no items under it; add one, or check the level numbers");
    descriptor = { picture, ...describePictured(picture, clauses, rules, warn) };
  }
  if (clauses.sign && !(descriptor.type === "zoned" && descriptor.signed)) {
    const message = "SIGN has no effect without a DISPLAY or NATIONAL number with S in its PICTURE";
    tolerate(rules, warn, { code: "INVALID_DECLARATION", rule: "sign-needs-s", message });
  }
  if (descriptor.length > MAX_LENGTH) fail("LIMIT_EXCEEDED", `the item is longer than ${MAX_LENGTH} bytes`);
  return justified ? { ...descriptor, justified } : descriptor;
}

/** The boundary that the item starts on, counted from the start of the record. */
export function alignmentOf(
  { usage, sync = false }: StorageClauses,
  { type, length }: Descriptor,
  rules: Rules,
): number {
  if (type !== "binary" && type !== "float" && type !== "pointer" && type !== "index") return 1;
  return rules.alignment({ usage: usage?.kind as Alignable["usage"], length, sync });
}
