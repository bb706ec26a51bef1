// EBCDIC pages in which runs of double-byte characters stand between shift-out and shift-in.

import { type Charset, refuseBytes, refuseCharacter } from "./charset.js";
import { changedCharacters, NO_CHARACTER, registerPage, singleBytePage } from "./code-page.js";

const SHIFT_OUT = 0x0e;
const SHIFT_IN = 0x0f;

/** Double-byte characters, which several pages may share. */
export interface DoubleByteTable {
  /** By a first code: its character and those of the codes that follow it, one code point each. */
  readonly runs: Readonly<Record<number, string>>;
  /** The codes that stand for two code points, such as a kana and its mark. */
  readonly pairs?: Readonly<Record<number, string>>;
  /** Codes whose character is written as another double-byte code. */
  readonly readOnly?: readonly number[];
}

/** The double-byte part of a mixed page. Its tables are unpacked on first use. */
export interface DoubleByteCharset extends Charset {
  /** For each of the 65,536 codes, its one or two code points. */
  characters(): readonly (string | undefined)[];
  /** The code that each character is written as. */
  codes(): ReadonlyMap<string, number>;
}

export function hasDoubleBytes(charset: Charset | undefined): charset is DoubleByteCharset {
  return charset !== undefined && "codes" in charset;
}

/** A later table adds to the earlier ones, and wins over them. */
function unpack(tables: readonly DoubleByteTable[]): (string | undefined)[] {
  const characters = new Array<string | undefined>(0x10000).fill(undefined);
  for (const { runs, pairs = {} } of tables) {
    for (const [first, run] of Object.entries(runs)) {
      let code = Number(first);
      for (const character of run) characters[code++] = character;
    }
    for (const [code, pair] of Object.entries(pairs)) characters[Number(code)] = pair;
  }
  return characters;
}

function codesOf(characters: readonly (string | undefined)[], tables: readonly DoubleByteTable[]): Map<string, number> {
  const readOnly = new Set(tables.flatMap((table) => table.readOnly ?? []));
  const codes = new Map<string, number>();
  characters.forEach((character, code) => {
    if (character && !readOnly.has(code)) codes.set(character, code);
  });
  return codes;
}

/** Cuts text into code points, but keeps together two that share a code. */
function splitter(pairs: readonly string[]): (text: string) => string[] {
  if (pairs.length === 0) return (text) => [...text];
  const character = new RegExp(`${pairs.join("|")}|.`, "gsu");
  return (text) => text.match(character) ?? [];
}

/** `changes` says how the single bytes differ from 037. */
export function registerMixedPage(name: string, changes: string, tables: readonly DoubleByteTable[]): void {
  const where = `code page ${name}`;
  const single = singleBytePage(name, true, changedCharacters(true, changes));
  const split = splitter(tables.flatMap(({ pairs = {} }) => Object.values(pairs)));
  let byCode: (string | undefined)[] | undefined;
  let byCharacter: Map<string, number> | undefined;

  function characters(): readonly (string | undefined)[] {
    byCode ??= unpack(tables);
    return byCode;
  }

  function codes(): ReadonlyMap<string, number> {
    byCharacter ??= codesOf(characters(), tables);
    return byCharacter;
  }

  function doubleAt(bytes: Uint8Array, at: number): string {
    return characters()[bytes[at] * 256 + bytes[at + 1]] ?? NO_CHARACTER;
  }

  function checked(text: string, bytes: Uint8Array): string {
    return text.includes(NO_CHARACTER) ? refuseBytes(bytes, where) : text;
  }

  function encode(text: string): Uint8Array {
    const bytes: number[] = [];
    let isShifted = false;
    for (const character of split(text)) {
      const byte = character.length === 1 ? single.bytesByCharacter.get(character.charCodeAt(0)) : undefined;
      const code = byte ?? codes().get(character) ?? refuseCharacter(character, where);
      const isDouble = byte === undefined;
      if (isDouble !== isShifted) bytes.push(isDouble ? SHIFT_OUT : SHIFT_IN);
      isShifted = isDouble;
      if (isDouble) bytes.push(code >> 8);
      bytes.push(code & 255);
    }
    if (isShifted) bytes.push(SHIFT_IN);
    return Uint8Array.from(bytes);
  }

  function decode(bytes: Uint8Array): string {
    let text = "";
    let isShifted = false;
    for (let at = 0; at < bytes.length; at++) {
      if (bytes[at] === SHIFT_OUT || bytes[at] === SHIFT_IN) isShifted = bytes[at] === SHIFT_OUT;
      else if (isShifted) text += doubleAt(bytes, at++);
      else text += single.characters[bytes[at]];
    }
    return checked(text, bytes);
  }

  const doubleByte: DoubleByteCharset = {
    unit: 2,
    split,
    characters,
    codes,
    encode(text) {
      const found = split(text).map(
        (character) => codes().get(character) ?? refuseCharacter(character, `the double-byte part of ${where}`),
      );
      return Uint8Array.from(found.flatMap((code) => [code >> 8, code & 255]));
    },
    decode(bytes) {
      let text = "";
      for (let at = 0; at < bytes.length; at += 2) text += doubleAt(bytes, at);
      return checked(text, bytes);
    },
  };
  registerPage({ ...single, kind: "mixed", split, encode, decode, doubleByte });
}
