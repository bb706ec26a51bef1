// The code page of a graphic field that names its own CCSID.

import { fail } from "../errors.js";
import {
  type CodePage,
  codePage,
  doubleByteCharset,
  loadedPage,
  pageNames,
  refuseUnloaded,
  wantedPages,
} from "./code-page.js";

/** For each language, its mixed pages from the oldest, each with the double-byte CCSIDs that it was the first to have. */
const LANGUAGES: readonly Readonly<Record<string, readonly string[]>>[] = [
  { 930: ["300", "4396", "8492", "12588"], 939: [], 1390: ["16684"], 1399: [] },
  { 933: ["834"], 1364: ["4930"] },
  { 935: ["837"], 1388: ["4933"] },
  { 937: ["835"], 1371: ["9027"] },
];

export function isMixedCcsid(name: string): boolean {
  return LANGUAGES.some((pages) => Object.hasOwn(pages, name));
}

/** Such a field can still be blank, and be filled with constants. */
function blanksOnly(name: string, refuse: () => never): CodePage {
  const page = codePage("037");
  const { encode, decode } = doubleByteCharset(page);
  return {
    ...page,
    name,
    doubleByte: {
      unit: 2,
      encode: (text) => (/^\u3000*$/.test(text) ? encode(text) : refuse()),
      decode: (bytes) => (bytes.every((byte) => byte === 0x40) ? decode(bytes) : refuse()),
    },
  };
}

/**
 * A mixed page that has the characters of the CCSID: the dialect's own if that will do, or else any that is loaded. If
 * none is, the first is asked for, and until then an older page of the language serves for the characters that it has.
 */
export function graphicPage(ccsid: string, own: CodePage): CodePage {
  const language = Object.entries(
    LANGUAGES.find((pages) => Object.entries(pages).flat(2).includes(ccsid)) ?? { [ccsid]: [] },
  );
  const first = language.findIndex((entry) => entry.flat().includes(ccsid));
  const names = language.slice(first).map(([name]) => name);
  const page = names.includes(own.name) ? own : names.map(loadedPage).find(Boolean);
  if (page) return page;
  if (pageNames().includes(ccsid) && !isMixedCcsid(ccsid)) return codePage(ccsid);
  if (!isMixedCcsid(names[0])) {
    return blanksOnly(ccsid, () => fail("UNMAPPABLE_CHARACTER", `the graphic CCSID ${ccsid} is not known`));
  }
  wantedPages.add(names[0]);
  if (language.some(([name]) => name === own.name)) return own;
  return blanksOnly(ccsid, () => refuseUnloaded(names[0]));
}
