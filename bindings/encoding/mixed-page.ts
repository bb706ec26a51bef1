import { refuseBytes, refuseCharacter } from "./charset.js";
import { NO_CHARACTER, registerPage } from "./code-page.js";

const SHIFT_OUT = 0x0e;
const SHIFT_IN = 0x0f;
const FIRST_DOUBLE = 0x40;

interface MixedTables {
  readonly singleBytes: string;
  /** One row for each first byte from 40, with one character for each second byte from 40. */
  readonly doubleBytes: readonly string[];
  /** Codes whose character is written as another code. */
  readonly readOnly: readonly number[];
}

function invert({ singleBytes, doubleBytes, readOnly }: MixedTables): Map<string, number> {
  const codes = new Map<string, number>();
  const add = (row: string, firstCode: number): void => {
    for (let at = 0; at < row.length; at++) {
      if (row[at] !== NO_CHARACTER && !readOnly.includes(firstCode + at)) codes.set(row[at], firstCode + at);
    }
  };
  add(singleBytes, 0);
  for (const [index, row] of doubleBytes.entries()) add(row, (FIRST_DOUBLE + index) * 256 + FIRST_DOUBLE);
  return codes;
}

/** Makes an EBCDIC page known in which runs of double-byte characters stand between shift-out and shift-in. */
export function registerMixedPage(name: string, tables: MixedTables): void {
  const where = `code page ${name}`;
  let codes: Map<string, number> | undefined;
  const codeOf = (character: string): number => {
    codes ??= invert(tables);
    return codes.get(character) ?? refuseCharacter(character, where);
  };
  const decode = (bytes: Uint8Array, startsDouble: boolean): string => {
    let text = "";
    for (let at = 0, isDouble = startsDouble; at < bytes.length; at++) {
      if (!startsDouble && (bytes[at] === SHIFT_OUT || bytes[at] === SHIFT_IN)) isDouble = bytes[at] === SHIFT_OUT;
      else if (!isDouble) text += tables.singleBytes[bytes[at]];
      else text += tables.doubleBytes[bytes[at] - FIRST_DOUBLE]?.[bytes[++at] - FIRST_DOUBLE] ?? NO_CHARACTER;
    }
    return text.includes(NO_CHARACTER) ? refuseBytes(bytes, where) : text;
  };
  registerPage({
    name,
    isEbcdic: true,
    characters: tables.singleBytes,
    unit: 1,
    encode(text) {
      const bytes: number[] = [];
      let isDouble = false;
      for (const character of text) {
        const code = codeOf(character);
        if (code > 255 !== isDouble) bytes.push(isDouble ? SHIFT_IN : SHIFT_OUT);
        isDouble = code > 255;
        if (isDouble) bytes.push(code >> 8);
        bytes.push(code & 255);
      }
      if (isDouble) bytes.push(SHIFT_IN);
      return Uint8Array.from(bytes);
    },
    decode: (bytes) => decode(bytes, false),
    doubleByte: {
      unit: 2,
      encode: (text) =>
        Uint8Array.from(
          [...text].flatMap((character) => {
            const code = codeOf(character);
            return code > 255
              ? [code >> 8, code & 255]
              : refuseCharacter(character, `the double-byte part of ${where}`);
          }),
        ),
      decode: (bytes) => decode(bytes, true),
    },
  });
}
