// From a source and a sample of a file to the options that read it, the other readings that fit, and the evidence.

import { withCodePages } from "../../encoding/load-pages.js";
import { fail } from "../../errors.js";
import { endingOf, flagBits, type Guess, type Guesser } from "../../framing/checks/guesses.js";
import { otherFileKind } from "../../framing/checks/other-files.js";
import { TRANSFER_DAMAGE } from "../../framing/checks/other-page.js";
import { cutsAlike, type SampleRecord } from "../../framing/checks/sample.js";
import { FORMAT_KEYS, kindOf, type ReadFormat } from "../../framing/record-format.js";
import type { Schema } from "../../layout/schema.js";
import { checkLength, checkTransfer, refuseFit, refuseMisfit } from "./causes.js";
import { contest, differenceOf } from "./contest.js";
import { evidenceNote, type FieldFindings, type FieldTally, fieldFindings, misfitOf, tallyFields } from "./fields.js";
import { findFraming } from "./framing.js";
import { framingNotes, type Margins, marginsOf } from "./margins.js";
import { Overlays } from "./overlays.js";
import { findPage } from "./pages.js";
import { type Data, recordsOf, spreadOf } from "./sampling.js";
import { type Declarations, type Reading, Subjects } from "./subjects.js";
import { type Findings, type Given, type OtherWay, optionsOf, type Way } from "./way.js";

const MOST_RIVALS = 3;
const MOST_PAGES = 12;

function hasMargins({ format, leftover }: Guess): boolean {
  return leftover > 0 || format.headerBytes !== undefined;
}

/** Other cuts that are about as cheap, and claim nothing that the best does not. */
function rivalsOf([best, ...others]: readonly Guess<Reading>[]): Guess<Reading>[] {
  const rivals: Guess<Reading>[] = [];
  for (const other of others) {
    // Types that lead through all the data are hardly chance, however little their fields show.
    const isWalked = other.format.recfm === "typed" && kindOf(best.format) === "f" && !hasMargins(other);
    const isCheap = other.cost - flagBits(other.format) < best.cost + Math.sqrt(best.cost);
    const isNear = (isCheap || isWalked) && other.weight.bad <= best.weight.bad;
    const isPlain =
      (hasMargins(best) || !hasMargins(other)) && (best.format.recordLength || !other.format.recordLength);
    const isFramed = other.sample.count > 1 || (best.sample.count === 1 && kindOf(other.format) === "f");
    if (isNear && isPlain && isFramed && [best, ...rivals].every(({ sample }) => !cutsAlike(sample, other.sample)))
      rivals.push(other);
  }
  return rivals.slice(0, MOST_RIVALS);
}

function dialectNote({ schemas: [{ rules }], change }: Reading): string {
  const { dialect, codePage, ...options } = change;
  const family = `The text is ${rules.page.isEbcdic ? "EBCDIC" : "ASCII"}`;
  if (!dialect && Object.keys(options).length === 0) return `${family}.`;
  const settings = Object.entries(options).map((entry) => entry.join(" "));
  return `${family}, and the sizes, signs and byte order of the numbers fit ${[rules.dialect.name, ...settings].join(" with ")} best.`;
}

class Inspector {
  private readonly subjects: Subjects;
  private readonly guesser: Guesser;
  private readonly guesses: readonly Guess<Reading>[];
  private readonly best: Guess<Reading>;
  readonly mayBeDamaged: boolean;
  readonly winner: Reading;
  private readonly equals: readonly Reading[];
  readonly margins: Margins;
  private readonly overlays: Overlays;
  private readonly sample: readonly SampleRecord[];
  readonly tallies: readonly FieldTally[];
  private readonly fields: FieldFindings;

  constructor(
    declarations: Declarations,
    private readonly data: Data,
    private readonly given: Given,
  ) {
    const subjects = new Subjects(declarations);
    this.subjects = subjects;
    const { guesser, readings, guesses } = findFraming(subjects, data, given);
    this.guesser = guesser;
    this.guesses = guesses;
    const [best] = guesses;
    const isNarrowed = FORMAT_KEYS.some((key) => key in given);
    if (!best)
      refuseFit(
        `no whole record of ${subjects.first} was found${isNarrowed ? " under the options that were given" : ""}`,
      );
    this.best = best;
    this.mayBeDamaged = checkTransfer(this.guesser, best, readings, given);
    checkLength(this.guesser, best, readings[0], given);

    const ending = endingOf(best.format);
    const records = recordsOf(data, this.guesser, best);
    const alike = this.guesses.filter(
      ({ sample, format }) =>
        cutsAlike(sample, best.sample) &&
        (!format.types || format.types.texts.join() === best.format.types?.texts.join()),
    );
    // The peers of a single record are tried below.
    const contenders = [...new Set(alike.map(({ subject }) => subject))].filter(
      ({ schemas }) => schemas.length <= best.subject.schemas.length,
    );
    const { winner, equals } = contest(
      subjects,
      contenders,
      spreadOf(records.all, best.subject.schemas.length),
      ending,
    );
    this.winner = winner;
    this.equals = equals;
    const reading = this.withPeers(winner);
    this.margins = marginsOf({ data, guesser: this.guesser, guess: best, reading, ending, given }, records);
    this.overlays = new Overlays(reading.schemas, ending, { ...given, types: given.types ?? best.format.types?.texts });
    this.sample = this.overlays.find(spreadOf(this.margins.records, reading.schemas.length), this.margins.records);
    this.tallies = tallyFields(this.overlays, this.sample);
    this.fields = fieldFindings(this.tallies);
    const misfit = misfitOf(this.tallies);
    if (misfit)
      refuseMisfit(
        this.guesser,
        best,
        misfit,
        optionsOf({
          ...this.wayOf(winner, best),
          types: undefined,
          overlays: undefined,
          as: undefined,
          onInvalid: undefined,
        }),
      );
  }

  /** A rare type may be missing from the start of the file, so the others that share its file are always tried. */
  private withPeers(reading: Reading): Reading {
    const { format, subject } = this.best;
    const room = kindOf(format) === "f" ? (format.recordLength ?? subject.recordLength) : Number.POSITIVE_INFINITY;
    const { schemas = [] } = this.subjects.readingOf(this.subjects.peersOf(reading.names[0]), reading.change) ?? {};
    const names = schemas.filter(({ layout }) => layout.length <= room).map(({ layout }) => layout.name);
    return this.subjects.readingOf(names, reading.change) ?? reading;
  }

  /** The main record is the default one if that is in use, or harmless. */
  private schemasOf(reading: Reading): Schema[] {
    const names = this.isOwn(reading) ? this.overlays.usedSchemas().map(({ layout }) => layout.name) : reading.names;
    const texts = this.best.format.types?.texts.map((text) => text.split(" ")[0]);
    const used = names.filter((name) => !texts || names.length === 1 || texts.includes(name));
    const ordered = used.includes(this.subjects.first) ? [...new Set([this.subjects.first, ...used])] : used;
    return [...(this.subjects.readingOf(ordered, reading.change) ?? reading).schemas];
  }

  /** Texts that some records end in. A line is padded anyway. */
  private cutTexts(): string[] {
    return this.best.format.recfm === "lines" ? [] : this.fields.cut;
  }

  private isOwn({ names }: Reading): boolean {
    return names.join() === this.winner.names.join();
  }

  private wayOf(
    reading: Reading,
    guess: Guess<Reading>,
    margins = this.margins.format,
    options = this.overlays.options(),
  ): Way {
    const { given, subjects } = this;
    const schemas = this.schemasOf(reading);
    const { name } = schemas[0].layout;
    const { types, recordLength = guess.subject.recordLength, headerBytes, ...found } = guess.format;
    const usual = subjects.readingOf(
      schemas.map(({ layout }) => layout.name),
      reading.change,
    )?.recordLength;
    const all: ReadFormat = {
      ...found,
      ...(kindOf(found) === "f" && recordLength !== usual && { recordLength }),
      ...margins,
    };
    const format = Object.fromEntries(Object.entries(all).filter(([key]) => !(key in given)));
    const { as, invalid } = this.fields;
    const isCut = this.cutTexts().length > 0;
    const own = this.isOwn(reading)
      ? {
          ...options,
          as,
          ...(invalid.length > 0 && !given.onInvalid && { onInvalid: "null" as const }),
          ...(isCut && { padText: true }),
        }
      : {};
    return {
      record: name === subjects.first ? undefined : name,
      format,
      change: reading.change,
      ...own,
      ...(types && !given.types && { types: types.texts }),
    };
  }

  way(): Way {
    return this.wayOf(this.winner, this.best);
  }

  names(): string[] {
    return this.schemasOf(this.winner).map(({ layout }) => layout.name);
  }

  others(): OtherWay[] {
    const { winner, best, margins, overlays } = this;
    const ending = endingOf(best.format);
    const same = this.sample.map(({ bytes }) => [bytes, bytes] as const);
    const isOtherRecord = ({ names }: Reading): boolean => names.length === 1 && !this.names().includes(names[0]);
    const readings = this.equals
      .filter((reading) => this.isOwn(reading) || isOtherRecord(reading))
      .flatMap((reading) => {
        const difference = differenceOf(winner, reading, same, ending);
        const reason = this.isOwn(reading)
          ? "the numbers fit this dialect as well"
          : `the record ${reading.names[0]} fits as well`;
        return difference ? [{ way: this.wayOf(reading, best), reason, difference }] : [];
      });
    const cuts = rivalsOf(this.guesses).map((guess) => {
      const pairs = guess.sample.records
        .slice(0, best.sample.records.length)
        .map(({ bytes }, index) => [best.sample.records[index].bytes, bytes] as const);
      const { headerBytes } = guess.format;
      const way = this.wayOf(guess.subject, guess, {
        ...(headerBytes && { headerBytes }),
        ...(guess.leftover > 0 && { trailerBytes: guess.leftover }),
      });
      return {
        way,
        reason: "the records may be cut so",
        difference: differenceOf(best.subject, guess.subject, pairs, ending),
      };
    });
    const whole = margins.without
      ? [{ way: this.wayOf(winner, best, margins.without), reason: "the header or trailer may be records, or damage" }]
      : [];
    const types = [...overlays.choices.values()].flatMap((choice) =>
      [...choice.doubts].slice(0, MOST_RIVALS).map(([literal, index]) => ({
        way: this.wayOf(winner, best, margins.format, overlays.options({ choice, literal })),
        reason: `${overlays.nameOf(choice, index)} fits the records with ${literal} as well`,
      })),
    );
    return [...readings.slice(0, 2 * MOST_RIVALS), ...cuts, ...whole, ...types, ...this.otherKinds()];
  }

  /** A number that is not always valid is either damaged or no number. */
  private otherKinds(): OtherWay[] {
    const { as, invalid, madeBytes } = this.fields;
    const way = this.way();
    const asBytes = (names: readonly string[]): string[] => names.map((name) => `${name}=bytes`);
    const others: OtherWay[] = [];
    if (invalid.length > 0) {
      const kept = as.filter((text) => !invalid.some((name) => text.startsWith(`${name}=`)));
      others.push({
        way: { ...way, as: [...kept, ...asBytes(invalid)], onInvalid: undefined },
        reason: `what is invalid in ${invalid.join(", ")} may be data of another kind`,
      });
    }
    if (madeBytes.length > 0) {
      const kept = as.filter((text) => !asBytes(madeBytes).includes(text));
      others.push({
        way: { ...way, as: kept, onInvalid: "null" },
        reason: `${madeBytes.join(", ")} may be a number that is damaged, or declared wrongly`,
      });
    }
    return others;
  }

  notes(): string[] {
    const { best, margins, winner, data } = this;
    const schemas = this.schemasOf(winner);
    const longest = Math.max(...schemas.map(({ layout }) => layout.length));
    const { notes, invalid } = this.fields;
    const { name } = schemas[0].layout;
    return [
      ...(schemas.length === 1 && name !== this.subjects.first ? [`Of the source's records, ${name} fits best.`] : []),
      ...framingNotes(best.format, margins.records, longest, data.isHeadWhole),
      ...margins.notes,
      dialectNote(winner),
      evidenceNote(this.tallies, this.sample.length),
      ...this.overlays.notes(),
      ...(!data.isHeadWhole && this.way().types
        ? ["A type that is rare may be missing from the sample; decode counts the records of no type."]
        : []),
      ...notes,
      ...this.cutTexts().map((name) => `Some records end within ${name}, which is then padded with spaces.`),
      ...(invalid.length > 0 && !this.given.onInvalid
        ? ["Invalid values become null, and decode counts them in a warning."]
        : []),
      ...(this.mayBeDamaged
        ? [
            `The numbers are valid, but would also be if the file had been translated from EBCDIC. If it was, they are wrong: ${TRANSFER_DAMAGE}.`,
          ]
        : []),
    ];
  }
}

export async function findingsOf(declarations: Declarations, data: Data, given: Given): Promise<Findings> {
  if (data.head.length <= (given.headerBytes ?? 0)) fail("NO_DATA", "the data is empty, so there is nothing to go by");
  const otherKind = otherFileKind(data.head);
  if (otherKind) refuseFit(`the file ${otherKind}`);
  const inspector = await withCodePages(() => new Inspector(declarations, data, given));
  const { winner, tallies, mayBeDamaged, margins } = inspector;
  const doubts = { mayBeDamaged, mayBeCutShort: margins.mayBeCutShort };
  const [way, others, notes, names] = [inspector.way(), inspector.others(), inspector.notes(), inspector.names()];
  const { page: usual, hasDefaultPage } = winner.schemas[0].rules;
  const isOpen = declarations.isOpen("codePage") && (hasDefaultPage || way.change.codePage !== undefined);
  if (!isOpen) return { way, others, notes, names, ...doubts };
  const { page, others: pages } = await findPage(tallies, usual);
  const under = (codePage: string, base = way): Way =>
    codePage === usual.name ? base : { ...base, change: { ...base.change, codePage } };
  if (page !== usual.name) notes.push(`The words look most like words in the code page ${page}.`);
  const ofPages = pages.slice(0, MOST_PAGES).map(({ page: other, alike, difference }) => {
    const likes = alike.length > 0 ? ` (or ${alike.slice(0, 6).join(", ")})` : "";
    return { way: under(other), reason: `the text may be in the code page ${other}${likes}`, difference };
  });
  return {
    way: under(page),
    others: [...others.map((other) => ({ ...other, way: under(page, other.way) })), ...ofPages],
    notes,
    names,
    ...doubts,
  };
}
