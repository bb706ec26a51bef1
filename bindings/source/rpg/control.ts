// The control keywords that bear on storage and on order.

import { type Rules, rulesOf } from "../../dialects/rules.js";
import { codePage } from "../../encoding/code-page.js";
import type { AlphabetEntry } from "../../encoding/collation.js";
import { type DateTimeFormat, formatDateTime, namedFormat, parseDateTime } from "../../encoding/dates.js";
import type { Warn } from "../../errors.js";
import type { Constant } from "../../rules/constants/constant.js";
import { Cursor, type Line, placeAt, type Token } from "../../syntax/tokens.js";
import { type Keyword, keywordList, textOf } from "./keywords.js";
import type { RpgType, TypeName } from "./types.js";

export interface Control {
  readonly formats: { readonly date?: string; readonly time?: string };
  /** Of character fields that state none. */
  readonly ccsid?: string;
  readonly graphicCcsid?: string;
  /** EXTBININT: a file's binary fields with no decimal positions are integers. */
  readonly hasExternalIntegers: boolean;
  readonly altseq?: Keyword;
}

export function readControl(tokens: readonly Token[]): Control {
  const keywords = keywordList(new Cursor(tokens));
  const named = (name: string): Keyword | undefined => keywords.findLast((keyword) => keyword.name === name);
  // CCSID stands once for each of *CHAR, *GRAPH, *UCS2 and *EXACT.
  const ccsidOf = (kind: string): string | undefined =>
    keywords.find(({ name, tokens }) => name === "CCSID" && tokens[0]?.key === kind)?.tokens[2]?.key;
  return {
    formats: { date: textOf(named("DATFMT")), time: textOf(named("TIMFMT")) },
    ccsid: ccsidOf("*CHAR"),
    graphicCcsid: ccsidOf("*GRAPH"),
    hasExternalIntegers: named("EXTBININT") !== undefined && textOf(named("EXTBININT")) !== "*NO",
    altseq: textOf(named("ALTSEQ")) === "*NONE" ? undefined : named("ALTSEQ"),
  };
}

/** The type with the format and the CCSID that it leaves to the control keywords. */
export function withControlDefaults(type: RpgType, control: Control): RpgType {
  const ownCcsid = type.ccsid === "*DFT" ? undefined : type.ccsid;
  const defaults: Partial<Record<TypeName, string>> = { CHAR: control.ccsid, GRAPH: control.graphicCcsid };
  return {
    ...type,
    format: type.format ?? (type.name === "DATE" ? control.formats.date : control.formats.time),
    ccsid: ownCcsid ?? defaults[type.name],
  };
}

/** A date or time literal is in the control specification's format; a constant keeps it in ISO. */
export function inIsoFormat(constant: Constant, control: Control): Constant {
  if (constant.kind !== "date" && constant.kind !== "time") return constant;
  const format = namedFormat(constant.kind, control.formats[constant.kind] ?? "*ISO");
  const digits = format && parseDateTime(constant.text, format);
  if (!digits) return constant;
  return { ...constant, text: formatDateTime(digits, namedFormat(constant.kind, "*ISO") as DateTimeFormat) as string };
}

/** The records of the collating table, which is the first compile-time section to start with ALTSEQ. */
function tableRecords(data: readonly Line[]): Line[] {
  const isHeading = ({ text }: Line): boolean => text.startsWith("**");
  const startsTable = (line: Line, index: number): boolean =>
    /^\*\*(ALTSEQ|\s|$)/i.test(line.text) && /^ALTSEQ/i.test(data[index + 1]?.text ?? "");
  const start = data.findIndex(startsTable);
  const rest = start < 0 ? [] : data.slice(start + 1);
  const end = rest.findIndex(isHeading);
  return rest.slice(0, end < 0 ? undefined : end).filter(({ text }) => text.trim() !== "");
}

/** From column 11, groups of four hex digits: a byte, and the byte that it sorts as. A blank ends them. */
const TABLE_RECORD = /^ALTSEQ {4}((?:[\dA-F]{4})+)(?: |$)/i;

/** Each byte's weight. The table is in EBCDIC, so on an ASCII page its characters are looked up. */
function weightsOf(records: readonly Line[], { page }: Rules): number[] {
  const byteOf = (hex: string): number | undefined => {
    const byte = Number.parseInt(hex, 16);
    return page.isEbcdic ? byte : page.bytesByCharacter.get(codePage("037").characters.charCodeAt(byte));
  };
  const weights = [...Array(256).keys()];
  for (const { text } of records) {
    for (const group of TABLE_RECORD.exec(text.slice(0, 82))?.[1].match(/.{4}/g) ?? []) {
      const [byte, weight] = [byteOf(group.slice(0, 2)), byteOf(group.slice(2))];
      if (byte !== undefined && weight !== undefined) weights[byte] = weight;
    }
  }
  return weights;
}

function alphabetOf(weights: readonly number[]): AlphabetEntry[] {
  const ordinals = weights.map((): number[] => []);
  for (const [byte, weight] of weights.entries()) ordinals[weight].push(byte + 1);
  return ordinals.filter((also) => also.length > 0).map((also) => (also.length === 1 ? also[0] : { also }));
}

/** The rules with the order of ALTSEQ's table, if the compile-time data has it. The caller's own order wins. */
export function withAltseq(rules: Rules, { altseq }: Control, data: readonly Line[], warn: Warn): Rules {
  const { dialect } = rules;
  if (!altseq || dialect.collate || dialect.alphabet) return rules;
  const records = textOf(altseq) === "*EXT" ? [] : tableRecords(data);
  const faulty = records.find(({ text }) => !TABLE_RECORD.test(text.slice(0, 82)));
  if (records.length > 0 && !faulty) return rulesOf({ ...dialect, alphabet: alphabetOf(weightsOf(records, rules)) });
  const cause = faulty
    ? "a record of ALTSEQ's table needs groups of four hex digits from column 11"
    : "ALTSEQ's table is not in the source";
  const message = `${cause}, so text is in native order; give the order with collate or alphabet`;
  warn({ code: "INVALID_DECLARATION", message, ...(faulty ? placeAt(faulty, 11) : altseq.place) });
  return rules;
}
