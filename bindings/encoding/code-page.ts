import { fail } from "../errors.js";
import { type Charset, refuseBytes, refuseCharacter } from "./charset.js";
import { ASCII_CHANGES, EBCDIC_037, EBCDIC_CHANGES } from "./tables/single-byte.js";

export const NO_CHARACTER = "\ufffd";

export interface CodePage extends Charset {
  readonly name: string;
  readonly isEbcdic: boolean;
  /** The character of each of the 256 bytes, or NO_CHARACTER. */
  readonly characters: string;
  /** A mixed page's double-byte characters, without shift codes. */
  readonly doubleByte?: Charset;
}

const MIXED_PAGES = ["930", "933", "935", "937", "939"];
const pages = new Map<string, CodePage>();

export function registerPage(page: CodePage): void {
  pages.set(page.name, page);
}

function applyChanges(base: string, changes: string): string {
  const characters = [...base];
  for (let at = 0; at < changes.length; at += 3) {
    characters[Number.parseInt(changes.slice(at, at + 2), 16)] = changes[at + 2];
  }
  return characters.join("");
}

function singleBytePage(name: string, isEbcdic: boolean, characters: string): CodePage {
  const where = `code page ${name}`;
  const bytesByCharacter = new Map<number, number>();
  for (let byte = 0; byte < 256; byte++) {
    if (characters[byte] !== NO_CHARACTER) bytesByCharacter.set(characters.charCodeAt(byte), byte);
  }
  return {
    name,
    isEbcdic,
    characters,
    unit: 1,
    encode(text) {
      const bytes = new Uint8Array(text.length);
      for (let at = 0; at < text.length; at++) {
        bytes[at] =
          bytesByCharacter.get(text.charCodeAt(at)) ??
          refuseCharacter(String.fromCodePoint(text.codePointAt(at) as number), where);
      }
      return bytes;
    },
    decode(bytes) {
      let text = "";
      for (let at = 0; at < bytes.length; at++) text += characters[bytes[at]];
      return text.includes(NO_CHARACTER) ? refuseBytes(bytes, where) : text;
    },
  };
}

/** The usual spellings: "IBM-037", "cp37" and 37 are all "037". */
export function codePageName(spelling: string | number): string {
  const name = String(spelling).toLowerCase();
  if (/^(latin-?1|iso-?8859-?1|819)$/.test(name)) return "latin1";
  const number = /^(?:ibm|cp|ccsid|windows)?-?0*(\d+)$/.exec(name);
  return number ? number[1].padStart(3, "0") : name;
}

export function codePage(name: string): CodePage {
  let page = pages.get(name);
  if (page) return page;
  if (Object.hasOwn(EBCDIC_CHANGES, name)) {
    page = singleBytePage(name, true, applyChanges(EBCDIC_037, EBCDIC_CHANGES[name]));
  } else if (Object.hasOwn(ASCII_CHANGES, name)) {
    const latin1 = String.fromCharCode(...Array(256).keys());
    page = singleBytePage(name, false, applyChanges(latin1, ASCII_CHANGES[name]));
  } else if (MIXED_PAGES.includes(name)) {
    return fail("INVALID_ARGUMENT", `code page ${name} is not loaded; add: import "figurative/codepages/${name}"`, {
      rule: "code-page-not-loaded",
    });
  } else {
    const known = [...Object.keys(EBCDIC_CHANGES), ...Object.keys(ASCII_CHANGES), ...MIXED_PAGES].sort();
    return fail("INVALID_ARGUMENT", `unknown code page "${name}"; the known ones are ${known.join(", ")}`);
  }
  registerPage(page);
  return page;
}

export function byteOf(page: CodePage, character: string): number {
  return page.encode(character)[0];
}

/** A page's double-byte characters. A single-byte page has only the double-byte space. */
export function doubleByteCharset(page: CodePage): Charset {
  if (page.doubleByte) return page.doubleByte;
  const where = `code page ${page.name}, which is not a mixed page,`;
  const space = byteOf(page, " ");
  return {
    unit: 2,
    encode(text) {
      for (const character of text) if (character !== "\u3000") refuseCharacter(character, where);
      return new Uint8Array(2 * text.length).fill(space);
    },
    decode: (bytes) =>
      bytes.every((byte) => byte === space) ? "\u3000".repeat(bytes.length / 2) : refuseBytes(bytes, where),
  };
}
