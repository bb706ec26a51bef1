// RPG's data types, as free form, fixed form and DDS all come down to them.

import { wordLength } from "../../dialects/facts.js";
import type { Rules } from "../../dialects/rules.js";
import { codePageName } from "../../encoding/code-page.js";
import { namedFormat, timestampFormat } from "../../encoding/dates.js";
import { fail } from "../../errors.js";
import { type Descriptor, decimalLength, type ItemType, MAX_DIGITS } from "../../items/descriptor.js";
import type { Cursor } from "../../syntax/tokens.js";
import { type Keyword, type Keywords, parametersOf, textOf } from "./keywords.js";

const MAX_TEXT_BYTES = 16_773_104;

export type TypeName =
  | "CHAR"
  | "GRAPH"
  | "UCS2"
  | "IND"
  | "PACKED"
  | "ZONED"
  | "BINDEC"
  | "INT"
  | "UNS"
  | "FLOAT"
  | "DATE"
  | "TIME"
  | "TIMESTAMP"
  | "POINTER"
  | "OBJECT";

export interface RpgType {
  readonly name: TypeName;
  /** Characters, digits, a float's bytes, or a timestamp's digits of fraction. */
  readonly size?: number;
  readonly decimals?: number;
  /** The prefix's bytes, or true for the default. */
  readonly varying?: number | true;
  readonly format?: string;
  readonly isProcedure?: boolean;
  readonly ccsid?: string;
  readonly ignoresAltseq?: boolean;
}

export const TYPE_KEYWORDS: readonly string[] =
  /* @__PURE__ */ "CHAR VARCHAR GRAPH VARGRAPH UCS2 VARUCS2 IND PACKED ZONED BINDEC INT UNS FLOAT DATE TIME TIMESTAMP POINTER OBJECT".split(
    " ",
  );

export const INTEGER_BYTES: Readonly<Record<number, number>> = { 3: 1, 5: 2, 10: 4, 20: 8 };

/** Evaluates one parameter that must be a whole number. */
export type IntegerReader = (parameter: Cursor, what: string) => number;

function refuse(message: string): never {
  return fail("INVALID_DECLARATION", message);
}

/** The type that a free-form type keyword gives, if there is one. */
export function freeFormType(keywords: Keywords, integer: IntegerReader): RpgType | undefined {
  const [keyword, other] = [...keywords.values()].filter(({ name }) => TYPE_KEYWORDS.includes(name));
  if (other) fail("SYNTAX", "the field has two types; is a semicolon missing?", other.place);
  if (!keyword) return undefined;
  const name = keyword.name.replace(/^VAR/, "") as TypeName;
  if (name === "DATE" || name === "TIME") return { name, format: textOf(keyword) };
  if (name === "POINTER" || name === "OBJECT") return { name, isProcedure: textOf(keyword) === "*PROC" };
  const [size, second] =
    keyword.tokens.length > 0 ? parametersOf(keyword).map((parameter) => integer(parameter, keyword.name)) : [];
  return name === keyword.name ? { name, size, decimals: second } : { name, size, varying: second ?? true };
}

function statedPrefix(varying: Keyword, integer: IntegerReader): number | true {
  return varying.tokens.length === 0 ? true : integer(parametersOf(varying)[0], "VARYING");
}

/** The type with the keywords that modify it applied. */
export function withModifiers(type: RpgType, keywords: Keywords, integer: IntegerReader): RpgType {
  const varying = keywords.get("VARYING");
  const length = keywords.get("LEN");
  return {
    ...type,
    size: length ? integer(parametersOf(length)[0], "LEN") : type.size,
    varying: varying ? statedPrefix(varying, integer) : type.varying,
    format: textOf(keywords.get("DATFMT") ?? keywords.get("TIMFMT")) ?? type.format,
    isProcedure: keywords.has("PROCPTR") || type.isProcedure,
    ccsid: textOf(keywords.get("CCSID")) ?? type.ccsid,
    ignoresAltseq: keywords.has("ALTSEQ") || type.ignoresAltseq,
  };
}

/** A number that only an input or calculation specification defines is packed, unless it is a float. */
export function asProgramField(type: RpgType): RpgType {
  return ["ZONED", "BINDEC", "INT", "UNS"].includes(type.name) ? { ...type, name: "PACKED" } : type;
}

export function isUtf16(ccsid: string): boolean {
  return ["1200", "13488", "61952", "*UTF16"].includes(ccsid);
}

export function isHexCcsid(ccsid: string): boolean {
  return ccsid === "*HEX" || ccsid === "65535";
}

function textTypeOf(name: TypeName, ccsid: string): ItemType {
  if (name === "CHAR") return ccsid === "*UTF8" || ccsid === "1208" ? "utf8" : "alphanumeric";
  return name === "UCS2" || isUtf16(ccsid) ? "national" : "dbcs";
}

function prefixOf({ size = 0, varying }: RpgType): 2 | 4 | undefined {
  if (varying === true) return size > 0xffff ? 4 : 2;
  if (varying === undefined || varying === 2 || varying === 4) return varying;
  return refuse("a length prefix has 2 or 4 bytes");
}

function describeText(text: RpgType): Descriptor {
  const { name, size = 0, ccsid = "*JOBRUN", ignoresAltseq } = text;
  const unit = name === "CHAR" ? 1 : 2;
  if (size < 1 || size * unit > MAX_TEXT_BYTES)
    refuse(`a ${name} field has from 1 to ${MAX_TEXT_BYTES / unit} characters`);
  const prefix = prefixOf(text);
  const type = textTypeOf(name, ccsid);
  const hasOwnPage = (type === "alphanumeric" || type === "dbcs") && /^\d+$/.test(ccsid) && !isHexCcsid(ccsid);
  return {
    type,
    length: size * unit + (prefix ?? 0),
    ...(prefix && { varying: prefix }),
    ...(hasOwnPage && { codePage: codePageName(ccsid) }),
    ...(ignoresAltseq && { collated: false }),
  };
}

function describeNumber({ name, size: digits = 0, decimals: scale = 0 }: RpgType): Descriptor {
  if (name === "INT" || name === "UNS") {
    const length = INTEGER_BYTES[digits] ?? refuse(`an ${name} field has 3, 5, 10 or 20 digits`);
    if (scale) refuse(`an ${name} field has no decimal positions`);
    return { type: "binary", length, digits, scale, signed: name === "INT", fullRange: true };
  }
  // RPG's own BINDEC stops at 9 digits; a DDS binary field may have 18.
  const max = name === "BINDEC" ? 18 : MAX_DIGITS;
  if (digits < 1 || digits > max || scale > digits)
    refuse(`a ${name} field has from 1 to ${max} digits, and no more decimal positions than digits`);
  if (name === "BINDEC") return { type: "binary", length: wordLength(digits), digits, scale, signed: true };
  const type = name === "PACKED" ? "packed" : "zoned";
  return { type, length: decimalLength({ type }, digits), digits, scale, signed: true };
}

export function descriptorOfRpgType(type: RpgType, rules: Rules): Descriptor {
  const { name, size, format = "*ISO" } = type;
  if (name === "CHAR" || name === "GRAPH" || name === "UCS2") return describeText(type);
  if (type.varying) refuse(`a ${name} field cannot be varying`);
  switch (name) {
    case "IND":
      return { type: "indicator", length: 1 };
    case "FLOAT":
      return size === 4 || size === 8
        ? { type: "float", length: size, floatFormat: "ieee" }
        : refuse("a FLOAT field has 4 or 8 bytes");
    case "DATE":
    case "TIME": {
      const kind = name === "DATE" ? "date" : "time";
      const { template } = namedFormat(kind, format) ?? refuse(`${format} is not a ${kind} format`);
      return { type: kind, length: template.length, format };
    }
    case "TIMESTAMP":
      if (size !== undefined && size > 12) refuse("a TIMESTAMP has at most 12 digits of fraction");
      return { type: "timestamp", length: timestampFormat(size ?? 6).template.length };
    case "POINTER":
    case "OBJECT": {
      const pointerKind = type.isProcedure ? "procedure" : "data";
      const pointer = name === "OBJECT" ? "object" : pointerKind;
      return { type: "pointer", length: rules.pointerLength(pointer), pointer };
    }
    default:
      return describeNumber(type);
  }
}
