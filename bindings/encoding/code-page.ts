// Code pages by name: those that are built in, and those that an import has made known.

import { advise, fail } from "../errors.js";
import { type Charset, refuseBytes, refuseCharacter, UTF8 } from "./charset.js";
import { ASCII_CHANGES, EBCDIC_037, EBCDIC_CHANGES, EXTRA_WRITES, IMPORTED_PAGES } from "./tables/built-in.js";

export const NO_CHARACTER = "\ufffd";

export interface CodePage extends Charset {
  readonly name: string;
  readonly kind: "single-byte" | "mixed" | "utf-8";
  /** Its space and digits are 40 and F0-F9. Otherwise they are 20 and 30-39. */
  readonly isEbcdic: boolean;
  /** The character that each of the 256 bytes is by itself, or NO_CHARACTER. */
  readonly characters: string;
  /** The byte of each UTF-16 unit that is written as one. It is not just `characters` turned round: two bytes may read alike. */
  readonly bytesByCharacter: ReadonlyMap<number, number>;
  /** A mixed page's double-byte characters, without shift codes. */
  readonly doubleByte?: Charset;
}

/** Entries of three characters: two hex digits for a byte, then a character. */
type Entries = string;

/** Other names, once a prefix such as "IBM-" is gone. */
const ALIASES: Readonly<Record<string, string>> = {
  "819": "latin1",
  "88591": "latin1",
  "923": "8859-15",
  "885915": "8859-15",
  latin9: "8859-15",
  "1047lf": "1047-swaplfnl",
  "1047s390": "1047-swaplfnl",
  "1047swaplfnl": "1047-swaplfnl",
  "1208": "utf-8",
  utf8: "utf-8",
  latin1: "latin1",
  "5026": "930",
  "5035": "939",
  "5346": "1250",
  "5347": "1251",
  "5348": "1252",
};

const pages = new Map<string, CodePage>();

/** The pages that were asked for before their import. */
export const wantedPages = new Set<string>();

export function registerPage(page: CodePage): void {
  pages.set(page.name, page);
}

function eachEntry(entries: Entries, visit: (byte: number, character: string) => void): void {
  for (let at = 0; at < entries.length; at += 3) visit(Number.parseInt(entries.slice(at, at + 2), 16), entries[at + 2]);
}

/** The characters of 037 or of Latin-1, with some changed. */
export function changedCharacters(isEbcdic: boolean, changes: Entries = ""): string {
  const characters = [...(isEbcdic ? EBCDIC_037 : String.fromCharCode(...Array(256).keys()))];
  eachEntry(changes, (byte, character) => {
    characters[byte] = character;
  });
  return characters.join("");
}

/** A character is written as the first byte that reads as it, unless `writes` names another. */
export function singleBytePage(name: string, isEbcdic: boolean, characters: string, writes: Entries = ""): CodePage {
  const where = `code page ${name}`;
  const bytesByCharacter = new Map<number, number>();
  for (let byte = 255; byte >= 0; byte--) {
    if (characters[byte] !== NO_CHARACTER) bytesByCharacter.set(characters.charCodeAt(byte), byte);
  }
  eachEntry(writes, (byte, character) => bytesByCharacter.set(character.charCodeAt(0), byte));
  return {
    name,
    kind: "single-byte",
    isEbcdic,
    characters,
    bytesByCharacter,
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

/** Makes a single-byte page known by how it differs from 037 or from Latin-1. */
export function registerSingleBytePage(name: string, isEbcdic: boolean, changes: Entries, writes?: Entries): void {
  registerPage(singleBytePage(name, isEbcdic, changedCharacters(isEbcdic, changes), writes));
}

function utf8Page(): CodePage {
  const ascii = changedCharacters(false).slice(0, 128).padEnd(256, NO_CHARACTER);
  return { ...singleBytePage("utf-8", false, ascii), ...UTF8, kind: "utf-8" };
}

/** The usual spellings: "IBM-037", "cp37" and 37 are all "037". */
export function codePageName(spelling: string | number): string {
  const name = String(spelling).toLowerCase();
  const bare = name.replace(/^(ibm|cp|ccsid|windows|iso)?[-_ ]?0*/, "");
  const alias = bare.replace(/[-_,]/g, "");
  if (Object.hasOwn(ALIASES, alias)) return ALIASES[alias];
  return /^\d+$/.test(bare) ? bare.padStart(3, "0") : name;
}

/** Those that need an import too. */
export function pageNames(): string[] {
  return [...Object.keys(EBCDIC_CHANGES), ...Object.keys(ASCII_CHANGES), ...IMPORTED_PAGES.split(" "), "utf-8"];
}

export function loadedPage(name: string): CodePage | undefined {
  return pages.get(name);
}

export function refuseUnloaded(name: string): never {
  wantedPages.add(name);
  return fail("INVALID_ARGUMENT", `code page ${name} is not loaded; add: import "figurative/codepages/${name}"`, {
    rule: "code-page-not-loaded",
  });
}

function refusePage(name: string): never {
  if (pageNames().includes(name)) refuseUnloaded(name);
  const known = pageNames().sort(new Intl.Collator("en", { numeric: true }).compare);
  return fail(
    "INVALID_ARGUMENT",
    advise`unknown code page "${name}"; the known ones are ${known.join(", ")}. Give another's table with ${{ codePageTable: null }}`,
  );
}

export function codePage(name: string): CodePage {
  const known = pages.get(name);
  if (known) return known;
  if (Object.hasOwn(EBCDIC_CHANGES, name)) registerSingleBytePage(name, true, EBCDIC_CHANGES[name], EXTRA_WRITES[name]);
  else if (Object.hasOwn(ASCII_CHANGES, name)) registerSingleBytePage(name, false, ASCII_CHANGES[name]);
  else if (name === "utf-8") registerPage(utf8Page());
  return pages.get(name) ?? refusePage(name);
}

export function byteOf(page: CodePage, character: string): number {
  return page.encode(character)[0];
}

/** A page's double-byte characters. Any page but a mixed one has only the double-byte space. */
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
