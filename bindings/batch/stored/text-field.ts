// An item of text as the kernels store in it, and the table of its page's characters.

import type { Charset } from "../../encoding/charset.js";
import { hasDoubleBytes } from "../../encoding/mixed-page.js";
import { followsRpgRules, type Storage } from "../../items/storage.js";
import {
  DOUBLE_BYTE,
  MIXED,
  type PageTable,
  SINGLE_BYTE,
  SINGLE_CODE,
  TABLE_INDEX,
  type TextField,
  UTF_8,
  UTF_16,
} from "../../kernel/columns/write/fields.js";
import { bytesOf } from "../../kernel/operands.js";
import { repeated } from "../../kernel/single/repeat.js";
import { padOf } from "../../rules/store/text.js";

const BLOCK_CHARACTERS = 64;
const FIRST_PRINTABLE = 0x20;
const LAST_ASCII = 0x7f;

export function encodingOf({ textClass, page }: Storage): number {
  if (textClass === "national") return UTF_16;
  if (textClass === "dbcs") return DOUBLE_BYTE;
  if (textClass === "utf8" || page.kind === "utf-8") return UTF_8;
  return page.kind === "mixed" ? MIXED : SINGLE_BYTE;
}

/** The second of two code points that share a code is left out, so that the page itself writes a text that has it. */
function codesOf({ page }: Storage, encoding: number): Map<number, number> {
  const codes = new Map<number, number>();
  if (encoding >= UTF_16) {
    for (let character = 0; character <= LAST_ASCII; character++) codes.set(character, SINGLE_CODE + character);
    return codes;
  }
  const joining: number[] = [];
  for (const [text, code] of hasDoubleBytes(page.doubleByte) ? page.doubleByte.codes() : []) {
    const first = text.codePointAt(0) as number;
    const second = text.codePointAt(first > 0xffff ? 2 : 1);
    if (second === undefined) codes.set(first, code);
    else joining.push(second);
  }
  if (encoding !== DOUBLE_BYTE) {
    for (const [character, byte] of page.bytesByCharacter) codes.set(character, SINGLE_CODE + byte);
  }
  for (const character of joining) codes.delete(character);
  return codes;
}

function tableOf(codes: ReadonlyMap<number, number>): PageTable {
  const blocks = new Set<number>();
  for (const character of codes.keys()) blocks.add(character >> 6);
  const lastBlock = Math.max(0, ...blocks) + 1;
  const emptyBlock = Math.ceil((TABLE_INDEX + lastBlock + 1) / BLOCK_CHARACTERS);
  const entries = new Uint16Array((emptyBlock + 1 + blocks.size) * BLOCK_CHARACTERS);
  entries.fill(emptyBlock, TABLE_INDEX, TABLE_INDEX + lastBlock + 1);
  for (const [index, block] of [...blocks].entries()) entries[TABLE_INDEX + block] = emptyBlock + 1 + index;
  for (const [character, code] of codes) {
    entries[entries[TABLE_INDEX + (character >> 6)] * BLOCK_CHARACTERS + (character % BLOCK_CHARACTERS)] = code;
    const isPrintable = character >= FIRST_PRINTABLE && character <= LAST_ASCII && code < 2 * SINGLE_CODE;
    if (isPrintable) bytesOf(entries)[character - FIRST_PRINTABLE] = code;
  }
  return { entries, lastBlock };
}

const pageTables = /* @__PURE__ */ new WeakMap<Charset, PageTable>();
let asciiTable: PageTable | undefined;

function keptTable(storage: Storage, encoding: number): PageTable {
  const known = encoding >= UTF_16 ? asciiTable : pageTables.get(storage.charset);
  const table = known ?? tableOf(codesOf(storage, encoding));
  if (encoding >= UTF_16) asciiTable = table;
  else pageTables.set(storage.charset, table);
  return table;
}

export function textField(storage: Storage): TextField {
  const { descriptor, prefix, size, charset, rules } = storage;
  const { unit } = charset;
  const encoding = encodingOf(storage);
  return {
    kind: "text",
    length: descriptor.length,
    prefix,
    size,
    littleEndianPrefix: storage.littleEndianPrefix === true,
    unit,
    capacity: descriptor.characters ?? size / unit,
    encoding,
    littleEndian: rules.littleEndianNational,
    justified: descriptor.justified === true && !followsRpgRules(storage),
    pad: repeated(padOf(storage), 2),
    table: keptTable(storage, encoding),
  };
}
