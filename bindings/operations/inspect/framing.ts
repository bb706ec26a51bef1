// Finds how the data is cut into records: all that the quick check tries, and headers of any size, and types.

import {
  isBare,
  isSelfEvident,
  lineFormats,
  selfMeasuredFormats,
  wordFormats,
} from "../../framing/checks/candidates.js";
import { type Format, type Guess, Guesser, weighRecord } from "../../framing/checks/guesses.js";
import { recordModelOf } from "../../framing/checks/record-model.js";

import type { Evidence } from "../../framing/checks/sample.js";
import { FORMAT_KEYS, kindOf, type ReadFormat, takesOption } from "../../framing/record-format.js";
import type { Schema } from "../../layout/schema.js";
import { mayBeLengthWord } from "./sampling.js";
import type { Reading, Subjects } from "./subjects.js";
import { typedFormats } from "./typed.js";
import type { Given } from "./way.js";

/** A longer header is found only by the size of the file, or as whole records. */
const MOST_HEADER_BYTES = 1024;
const MOST_WORD_PLACES = 64;
/** The readings that headers and types are tried for. */
const MOST_READINGS = 12;
const MOST_TYPED_STARTS = 12;
const PROBE_BYTES = 64;
const PROBE_RECORDS = 8;
/** Layouts and lengths for which every size of header is probed, each layout counted by itself. */
const MOST_PROBED = 24;

function isSpotless({ format, weight, leftover }: Guess): boolean {
  const isPlain = leftover === 0 && !format.headerBytes && !format.recordLength;
  return isPlain && weight.good > 0 && weight.bad + weight.odd + weight.loose === 0;
}

/** The bits that the layout saves on the start of a record at this place. */
function gainAt(reading: Reading, head: Uint8Array, at: number, length: number): number {
  const bytes = head.subarray(at, at + Math.min(length, PROBE_BYTES));
  const { bytesModel } = recordModelOf(reading.schemas[0]);
  return bytesModel.anyBits(bytes, 0, bytes.length) - weighRecord(reading, bytes, "cut").bits;
}

function bestPlaces(gains: readonly number[], count: number): number[] {
  return [...gains.keys()].sort((left, right) => gains[right] - gains[left]).slice(0, count);
}

/** The sizes of header behind which fixed records fit best. Those that a long header may hide are not looked at. */
function fixedHeaders(reading: Reading, head: Uint8Array, length: number): number[] {
  const count = Math.floor(head.length / length) - 1;
  const first = Math.max(0, Math.min(Math.ceil(MOST_HEADER_BYTES / length), count >> 1));
  const gainOf = (phase: number, records: number): number => {
    let gain = 0;
    for (let index = first; index < Math.max(1, Math.min(count, first + records)); index++)
      gain += gainAt(reading, head, phase + index * length, length);
    return gain;
  };
  const records = Math.ceil(PROBE_BYTES / length);
  const likely = bestPlaces(
    Array.from({ length: Math.min(length, MOST_HEADER_BYTES) }, (_, phase) => gainOf(phase, records + 1)),
    24,
  );
  return bestPlaces(
    likely.map((phase) => gainOf(phase, PROBE_RECORDS * records)),
    3,
  )
    .map((index) => likely[index])
    .filter(Boolean);
}

/** The first places where a record that has no framing may start. */
function likelyStarts(reading: Reading, head: Uint8Array): number[] {
  const least = Math.min(...reading.schemas.map(({ layout }) => layout.length));
  const places = Math.min(MOST_HEADER_BYTES / 2, head.length >> 1);
  const gains = Array.from({ length: places }, (_, at) => gainAt(reading, head, at, Math.min(least, PROBE_BYTES / 2)));
  return bestPlaces(gains, 48)
    .filter(Boolean)
    .sort((left, right) => left - right);
}

/** Behind a header: the first places that may hold a length, and where the first line would start were it like the second. */
function framedHeaders({ evidence: { head } }: Guesser, lines: readonly Guess[]): Format[] {
  const places: number[] = [];
  for (let at = 1; at < Math.min(MOST_HEADER_BYTES, head.length >> 1) && places.length < MOST_WORD_PLACES; at++)
    if (mayBeLengthWord(head, at)) places.push(at);
  const words = places.flatMap((headerBytes) => wordFormats().map((format) => ({ ...format, headerBytes })));
  const ofLines = lines.flatMap(({ format, sample: { records } }) => {
    const headerBytes = records.length > 2 ? records[0].bytes.length - records[1].bytes.length : 0;
    return headerBytes > 0 ? [{ ...format, headerBytes }] : [];
  });
  return [...words, ...ofLines];
}

class FramingSearch {
  private readonly found: Guess<Reading>[] = [];
  private readonly tried = new Set<string>();

  /** `given` has the user's options, which no guess may go against. */
  constructor(
    private readonly guesser: Guesser,
    private readonly given: Format,
  ) {}

  /** Without headers and types. The cheapest first. */
  quick(readings: readonly Reading[]): Guess<Reading>[] {
    for (const reading of readings) {
      const key = JSON.stringify([reading.names, reading.change]);
      if (this.tried.size < this.tried.add(key).size) this.try(reading, this.guesser.formatsFor(reading));
    }
    return this.sorted();
  }

  /** The cheapest first. */
  run(readings: readonly Reading[]): Guess<Reading>[] {
    const { guesser, given } = this;
    this.quick(readings);
    const likely = this.likelyReadings(readings);
    if (!given.types)
      for (const reading of likely) this.try(reading, typedFormats(reading, guesser.evidence, given.headerBytes));
    if (given.headerBytes !== undefined || this.sorted().slice(0, 1).some(isSpotless)) return this.sorted();
    this.tryHeaders(likely);
    // Behind a header that was not known, no reading could show its worth.
    const { headerBytes, types, recordLength, ...format } = this.sorted()[0]?.format ?? {};
    for (const reading of headerBytes && !types && !recordLength ? readings : [])
      if (!likely.includes(reading) && !format.lengthField && format.recfm !== "odo")
        this.try(reading, [{ ...format, headerBytes }]);
    return this.sorted();
  }

  private sorted(): Guess<Reading>[] {
    return this.found.sort((left, right) => left.cost - right.cost);
  }

  /** Those whose length the data repeats at, then the best so far, then those with the fewest flags. */
  private likelyReadings(readings: readonly Reading[]): Reading[] {
    const { periods } = this.guesser;
    const best = this.sorted()
      .slice(0, 3)
      .map(({ subject }) => subject);
    const isEbcdic = best[0]?.schemas[0].rules.page.isEbcdic;
    const alike = readings.filter(({ schemas }) => schemas[0].rules.page.isEbcdic === isEbcdic);
    const periodic = alike.filter(({ recordLength }) => periods.includes(recordLength));
    const groups = alike.filter(({ schemas }) => schemas.length > 1).slice(0, MOST_READINGS / 2);
    return [...new Set([...best, ...periodic.slice(0, MOST_READINGS / 2), ...groups, ...alike, ...readings])].slice(
      0,
      MOST_READINGS,
    );
  }

  private tryHeaders(readings: readonly Reading[]): void {
    const { guesser } = this;
    const { head } = guesser.evidence;
    const lines = readings.slice(0, 1).map((reading) => guesser.guess(reading, lineFormats()[0]));
    const framed = framedHeaders(guesser, lines).filter((format) => guesser.holds(readings[0], format));
    for (const reading of readings) this.try(reading, framed);
    const [best] = this.sorted();
    if (best && isSelfEvident(best.format) && best.sample.count >= PROBE_RECORDS) return;
    let budget = MOST_PROBED;
    for (const reading of readings) {
      if (budget <= 0) break;
      const least = Math.min(...reading.schemas.map(({ layout }) => layout.length));
      const lengths = [
        this.given.recordLength ?? reading.recordLength,
        ...guesser.periods.filter((period) => period >= least).slice(0, 2),
      ];
      const fixed = [...new Set(lengths)].flatMap((length) => {
        budget -= reading.schemas.length;
        const format = length === reading.recordLength ? {} : { recordLength: length };
        return fixedHeaders(reading, head, length).map((headerBytes) => ({ ...format, headerBytes }));
      });
      const bare = likelyStarts(reading, head).flatMap((headerBytes, index) => {
        const measured = selfMeasuredFormats(reading.schemas[0], head.subarray(headerBytes), reading.recordLength);
        const typed =
          this.given.types || index >= MOST_TYPED_STARTS ? [] : typedFormats(reading, guesser.evidence, headerBytes);
        return [...measured, ...typed].map((format) => ({ ...format, headerBytes }));
      });
      this.try(reading, [...fixed, ...bare]);
    }
    this.shortenHeader();
  }

  /** What was taken for the start may be that of the second or third record. */
  private shortenHeader(): void {
    const [best] = this.sorted();
    if (!best?.format.headerBytes || kindOf(best.format) === "f" || !isBare(best.format)) return;
    const { headerBytes, ...format } = best.format;
    const starts = [...new Set(best.sample.records.map(({ bytes }) => headerBytes - bytes.length))].filter(
      (start) => start > 0,
    );
    this.try(
      best.subject,
      starts.map((start) => ({ ...format, headerBytes: start })),
    );
    if (this.sorted()[0] !== best) this.shortenHeader();
  }

  /** Each format loses what was given, which every guess has and none pays for. */
  private try(reading: Reading, formats: readonly Format[]): void {
    const { headerBytes, trailerBytes, types, ...given } = this.given;
    const isKindGiven = given.recfm !== undefined || given.lengthField !== undefined;
    const keys = Object.keys(given) as (keyof typeof given)[];
    const tried = [
      ...formats,
      ...(given.recfm === "typed" || given.lengthField || types
        ? [isKindGiven ? {} : { recfm: "typed" as const }]
        : []),
    ];
    const allowed = tried.flatMap((format: Format) => {
      const merged = {
        ...format,
        ...given,
        ...(types &&
          (format.recfm ?? given.recfm) === "typed" && {
            types: { ...types, layouts: reading.schemas.map(({ layout }) => layout) },
          }),
      };
      const isOtherKind = isKindGiven && Object.keys(format).length > 0 && kindOf(format) !== kindOf(given);
      const isAgainst = keys.some(
        (key) => (format[key] ?? given[key]) !== given[key] || !takesOption(merged, key as keyof ReadFormat),
      );
      const isTooShort =
        (merged.recordLength ?? Number.POSITIVE_INFINITY) <
        Math.min(...reading.schemas.map(({ layout }) => layout.length));
      return isOtherKind || isAgainst || isTooShort || (headerBytes !== undefined && format.headerBytes)
        ? []
        : [merged];
    });
    const guesses = this.guesser.guesses(reading, allowed);
    this.found.push(...guesses.filter(({ leftover }) => leftover === 0 || trailerBytes === undefined));
  }
}

/** Each other dialect means reading the source again, which is spared if the data is EBCDIC and fits as it is. */
export function findFraming(
  subjects: Subjects,
  data: Evidence,
  given: Given,
): { guesser: Guesser; readings: Reading[]; guesses: Guess<Reading>[] } {
  const hasPeers = subjects.peersOf(subjects.first).length > 1;
  const isAllowed = ({ names }: Reading): boolean =>
    !given.types || (names[0] === subjects.first && names.length > 1 === hasPeers);
  let readings = subjects.all(false).filter(isAllowed);
  if (readings.length === 0) readings = subjects.all(true).filter(isAllowed);
  const guesser = new Guesser(data, readings, { headerBytes: given.headerBytes });
  const format = Object.fromEntries(Object.entries(given).filter(([key]) => (FORMAT_KEYS as string[]).includes(key)));
  const search = new FramingSearch(guesser, {
    ...format,
    ...(given.types && { types: { layouts: [], texts: given.types } }),
  });
  const [first] = search.quick(readings);
  // UTF-16 is valid in either byte order, which only another dialect can change.
  const isSettled = ({ rules, nodes }: Schema): boolean =>
    rules.page.isEbcdic && nodes.every(({ storage }) => storage.textClass !== "national");
  if (!first || !isSpotless(first) || !first.subject.schemas.every(isSettled))
    readings = subjects.all(true).filter(isAllowed);
  return { guesser, readings, guesses: search.run(readings) };
}
