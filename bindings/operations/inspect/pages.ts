// Which code page of a family the text is in. Most text cannot tell, so the pages that give other values are listed.

import { type CodePage, codePage, NO_CHARACTER, pageNames } from "../../encoding/code-page.js";
import { withCodePages } from "../../encoding/load-pages.js";
import { faultsOf } from "../../errors.js";
import { displayName } from "../../layout/names.js";
import type { Difference } from "./contest.js";
import { type FieldTally, isText } from "./fields.js";

const MOST_TEXTS = 150;
const MOST_TEXT_BYTES = 200;
/** A page is taken, or ruled out, only by so many more oddities. */
const MARGIN = 3;
/** These need no import. The others are tried only on text that has more than ASCII's characters in it. */
const WESTERN_PAGES = "037 1047 500 273 277 278 280 284 285 297 871 1140 latin1 1252 utf-8".split(" ");
/** Of two scripts that fit alike, the one with more mainframes is the likelier. */
const COMMON_PAGES = "1025 870 875 1026 424 420 838 290 1251 1250 850 437".split(" ");
const MIXED_PAGES = "930 939 933 935 937".split(" ");
const [SHIFT_OUT, SHIFT_IN] = [0x0e, 0x0f];

/** What words are seldom like. Each pattern counts once where it is found. */
const ODDITIES = [
  // A symbol within a word.
  /(?<=\p{L})[{}[\]\\~^`|¡-¿×÷](?=\p{L})|(?<=\p{Ll})[#$!](?=\p{Ll})|(?<=^| )[{}\]\\~^`|#$!¢¦](?=\p{Ll}{2})/gu,
  /[¤¦¨¬¯´¸¹²³¶·¼½¾ÞþÐð]/gu,
  /(?<=^| )\p{M}/gu,
  // Three Latin letters with accents in a row.
  /[À-ɏ](?=[À-ɏ]{2})/gu,
  /\p{Ll}(?=[^\P{Lu}A-Z])|[^\P{Ll}a-zß](?=\p{Lu})/gu,
];
/** And what they are hardly ever like, which is enough to rule a page out. */
const FAULTS = [
  /[\p{Cc}\p{Co}\ufffd]/gu,
  // Two scripts in one word.
  /\p{sc=Latin}(?=[^\P{L}\p{sc=Latin}\p{sc=Han}\p{sc=Hangul}\p{sc=Hiragana}])|[^\P{L}\p{sc=Latin}\p{sc=Han}\p{sc=Hangul}\p{sc=Hiragana}](?=\p{sc=Latin})/gu,
];

function textUnder(page: CodePage, bytes: Uint8Array): string {
  try {
    return page.decode(bytes).replace(/[ \0]+$/, "");
  } catch (error) {
    faultsOf(error);
    return NO_CHARACTER;
  }
}

function odditiesIn(texts: readonly string[]): number {
  const all = texts.join(" ").replaceAll("\t", " ");
  const countOf = (patterns: readonly RegExp[]): number =>
    patterns.reduce((count, pattern) => count + (all.match(pattern)?.length ?? 0), 0);
  return countOf(ODDITIES) + MARGIN * countOf(FAULTS);
}

export interface PageFindings {
  readonly page: string;
  /** Each gives other values than the page above, and than the others. `alike` give the same as it. */
  readonly others: readonly {
    readonly page: string;
    readonly alike: readonly string[];
    readonly difference: Difference;
  }[];
}

/** The texts that have more than letters, digits and the marks that all pages share. */
function tellingTexts(tallies: readonly FieldTally[], page: CodePage): { tally: FieldTally; bytes: Uint8Array }[] {
  const isShared = Array.from(
    page.characters,
    (character) => /[\w \0.,:;'"()<>=+*/%&?-]/.test(character) || (!page.isEbcdic && character < "\x80"),
  );
  const seen = new Set<string>();
  const fields = tallies.filter(
    (tally) =>
      isText(tally) &&
      tally.node.storage.page === page &&
      tally.node.field.type !== "utf8" &&
      tally.bad <= tally.good / 4,
  );
  return fields
    .flatMap((tally) =>
      tally.values
        .filter((bytes) => bytes.some((byte) => !isShared[byte]))
        .slice(0, MOST_TEXTS / 3)
        .map((bytes) => ({ tally, bytes })),
    )
    .filter(
      ({ bytes }) => seen.size < MOST_TEXTS && seen.size < seen.add(bytes.subarray(0, MOST_TEXT_BYTES).join()).size,
    );
}

export async function findPage(tallies: readonly FieldTally[], usual: CodePage): Promise<PageFindings> {
  const texts = tellingTexts(tallies, usual);
  if (texts.length === 0) return { page: usual.name, others: [] };
  const read = (page: CodePage): { page: string; values: string[]; oddities: number } => {
    const values = texts.map(({ bytes }) => textUnder(page, bytes));
    return { page: page.name, values, oddities: odditiesIn(values) };
  };
  const first = read(usual);
  const hasShifts = texts.some(({ bytes }) => bytes.includes(SHIFT_OUT) && bytes.includes(SHIFT_IN));
  const isBeyondAscii = first.values.some((value) => /[^\0-~¢¬¦]/.test(value));
  const singles = pageNames().filter((name) => !/^(9[23]\d|13\d\d|50\d\d|1047-.*)$/.test(name));
  const names = [
    ...WESTERN_PAGES,
    ...(isBeyondAscii ? [...COMMON_PAGES, ...singles] : []),
    ...(hasShifts ? MIXED_PAGES : []),
  ];
  const pages = await withCodePages(() =>
    [...new Set(names)].flatMap((name) => {
      try {
        return codePage(name);
      } catch (error) {
        // All that are missing are then imported together.
        return faultsOf(error).slice(0, 0) as [];
      }
    }),
  );
  const readings = [first, ...pages.filter((page) => page.isEbcdic === usual.isEbcdic && page !== usual).map(read)];
  const least = Math.min(...readings.map(({ oddities }) => oddities));
  // Bytes are hardly ever valid UTF-8 by chance.
  const unicode = readings.find(({ page, values }) => page === "utf-8" && !values.join().includes(NO_CHARACTER));
  const isClear = first.oddities >= least + MARGIN && least <= first.oddities / 3;
  const best = unicode ?? (isClear ? (readings.find(({ oddities }) => oddities === least) as typeof first) : first);
  const groups = new Map<string, (typeof first)[]>();
  for (const reading of readings) {
    const isOpen = reading.oddities <= 1.25 * best.oddities + (best.oddities > 0 ? MARGIN : 0) || reading === first;
    const key = reading.values.join("\n");
    if (isOpen && !unicode && !groups.get(key)?.push(reading)) groups.set(key, [reading]);
  }
  groups.delete(best.values.join("\n"));
  const others = [...groups.values()]
    .sort(([left], [right]) => left.oddities - right.oddities)
    .map(([{ page, values }, ...alike]) => {
      const index = values.findIndex((value, at) => value !== best.values[at]);
      const { schema, node } = texts[index].tally;
      const difference = { field: displayName(schema, node), chosen: best.values[index], value: values[index] };
      return { page, alike: alike.map((each) => each.page), difference };
    });
  return { page: best.page, others };
}
