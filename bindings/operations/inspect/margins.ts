// What stands before the first record and behind the last, and the words for how the records are cut.

import { toHex } from "../../encoding/charset.js";
import { type Guess, type Guesser, leftoverKind, weighRecord } from "../../framing/checks/guesses.js";
import { type Ending, recordModelOf } from "../../framing/checks/record-model.js";
import type { SampleRecord } from "../../framing/checks/sample.js";
import { type FormatKind, kindOf, type ReadFormat } from "../../framing/record-format.js";
import { takesNumbers } from "../../items/storage.js";
import { refuseFit } from "./causes.js";
import type { Data, Records } from "./sampling.js";
import type { Reading } from "./subjects.js";

/** More than this behind the last record is no trailer, but damage. */
const MOST_TRAILER_BYTES = 4096;
const MOST_MARGIN_BYTES = 4096;
const MOST_FOREIGN_SHARE = 0.05;
/** A first or last record with text but no number is foreign, if so many others all have numbers. */
const LEAST_OTHERS = 5;
const SHOWN_BYTES = 24;
/** In the other formats, a record cannot be passed over by a number of bytes. */
const UNBLOCKED: readonly FormatKind[] = [
  "f",
  "v",
  "lines",
  "odo",
  "typed",
  "prefix2",
  "prefix4",
  "fujitsu",
  "length-field",
];

export interface Margins {
  readonly format: Pick<ReadFormat, "headerBytes" | "trailerBytes">;
  readonly records: readonly SampleRecord[];
  readonly notes: string[];
  /** The trailer may be a part of a record. */
  readonly mayBeCutShort: boolean;
  /** Whole records were taken for a header or a trailer, although some of their numbers are valid. */
  readonly without?: Margins["format"];
}

interface Scene {
  readonly data: Data;
  readonly guesser: Guesser;
  readonly guess: Guess;
  /** With all the records that the file may hold. */
  readonly reading: Reading;
  readonly ending: Ending;
  readonly given: ReadFormat;
}

function shown({ schemas }: Reading, bytes: Uint8Array): string {
  const start = bytes.subarray(0, SHOWN_BYTES);
  const text = recordModelOf(schemas[0]).bytesModel.charactersOf(start, 0, start.length).trimEnd();
  const more = bytes.length > SHOWN_BYTES ? "..." : "";
  return /^[ -~]+$/.test(text) ? `"${text}${more}"` : `X'${toHex(start)}${more}'`;
}

function leftoverNote(kind: ReturnType<typeof leftoverKind>, reading: Reading, bytes: Uint8Array): string {
  const last = `The last ${bytes.length === 1 ? "byte" : `${bytes.length} bytes`}, ${shown(reading, bytes)},`;
  if (kind === "mark") return `${last} seem a line end or an end-of-file mark that a transfer added.`;
  if (kind === "trailer") return `${last} are no record, and are taken for a trailer.`;
  return `${last} are passed over as a trailer, but may be the start of a record: the file may be cut short.`;
}

/** How many records at the start are of no type of the source: the layout explains them worse than no layout would. */
function foreignCount(
  { reading, ending }: Scene,
  records: readonly SampleRecord[],
  hasMargin: boolean,
): { count: number; isDoubtful: boolean } {
  const { bytesModel } = recordModelOf(reading.schemas[0]);
  const isForeign = ({ bytes }: SampleRecord): boolean => {
    const { bad, bits } = weighRecord(reading, bytes, ending);
    return bad > 0 && bits > bytesModel.anyBits(bytes, 0, bytes.length);
  };
  const isEmpty = ({ bytes }: SampleRecord): boolean => bytes.every((byte) => byte === bytesModel.space || byte === 0);
  const numbersIn = ({ bytes }: SampleRecord): number => {
    const counts = reading.schemas.map((schema) => {
      let numbers = 0;
      recordModelOf(schema).weigh(bytes, ending, {
        field({ storage }, _at, _end, verdict) {
          numbers += Number(verdict === "good" && takesNumbers(storage));
        },
      });
      return numbers;
    });
    return Math.max(...counts);
  };
  const isMereText = (record: SampleRecord): boolean =>
    !isEmpty(record) && numbersIn(record) === 0 && reading.schemas.length === 1;
  let count = 0;
  for (
    let index = 0, size = 0;
    index < records.length / 2 - 1 && size <= MOST_MARGIN_BYTES;
    size += records[index++].bytes.length + 1
  ) {
    // A header may be padded with blanks, and a part of it may happen to look like a record.
    if (isForeign(records[index]) || ((count > 0 || hasMargin) && count === index && isEmpty(records[index])))
      count = index + 1;
    else if (index > count) break;
  }
  const others = records.slice(count + 1, count + 101).slice(0, -1);
  if (
    count === 0 &&
    others.length >= LEAST_OTHERS &&
    isMereText(records[0]) &&
    !others.some((record) => numbersIn(record) === 0)
  )
    return { count: 1, isDoubtful: true };
  if (others.filter(isForeign).length > MOST_FOREIGN_SHARE * others.length) return { count: 0, isDoubtful: false };
  const isDoubtful = records.slice(0, count).some(({ bytes }) => {
    const { good, bad } = weighRecord(reading, bytes, ending);
    return good > bad;
  });
  return { count, isDoubtful };
}

export function marginsOf(scene: Scene, { all, leftover }: Records): Margins {
  const { data, guess, reading, given } = scene;
  const { sample, format } = guess;
  const kind = kindOf(format);
  const rest = leftover?.length ?? 0;
  if (kind !== "f" && (data.isHeadWhole ? rest > MOST_TRAILER_BYTES + sample.longest : sample.isBroken))
    refuseFit(`${sample.count} records follow each other up to offset ${sample.end}, where the data seems damaged`);
  const end = (data.size ?? 0) + (given.headerBytes ?? 0);
  const isTrimmed = UNBLOCKED.includes(kind);
  const none = { count: 0, isDoubtful: false };
  const first =
    isTrimmed && given.headerBytes === undefined ? foreignCount(scene, all, format.headerBytes !== undefined) : none;
  const last =
    isTrimmed && given.trailerBytes === undefined && leftover
      ? foreignCount(scene, all.slice(first.count).slice(-200).reverse(), false)
      : none;
  const records = all.slice(first.count, all.length - last.count);
  const marginsFor = (headerBytes = 0, trailerBytes = 0): Margins["format"] => ({
    ...(headerBytes > 0 && { headerBytes }),
    ...(trailerBytes > 0 && { trailerBytes }),
  });
  const margins = marginsFor(
    first.count > 0 ? all[first.count - 1].end : format.headerBytes,
    last.count > 0 ? end - (records.at(-1) as SampleRecord).end : rest,
  );
  const restKind = leftover && rest > 0 ? leftoverKind(scene.guesser, guess, leftover) : undefined;
  const notes: string[] = [];
  if (margins.headerBytes)
    notes.push(
      `The first ${margins.headerBytes} bytes, ${shown(reading, data.head.subarray(0, margins.headerBytes))}, are no record, and are taken for a header.`,
    );
  if (last.count > 0)
    notes.push(
      `The last ${margins.trailerBytes} bytes, ${shown(reading, all[all.length - last.count].bytes)}, are no record, and are taken for a trailer.`,
    );
  else if (leftover && restKind) notes.push(leftoverNote(restKind, reading, leftover));
  if (!leftover) notes.push("The end of the data was not seen, so it may have a trailer.");
  return {
    format: margins,
    records,
    notes,
    mayBeCutShort: restKind === "part" && last.count === 0,
    ...((first.isDoubtful || last.isDoubtful) && { without: marginsFor(format.headerBytes, rest) }),
  };
}

const FRAMING: Readonly<Record<FormatKind, string>> = {
  f: "are fixed",
  v: "each follow a record descriptor word",
  vb: "each follow a record descriptor word, in blocks",
  vbs: "are in segments, in blocks",
  lines: "are lines",
  odo: "are each as long as their counters make them",
  typed: "are each as long as their type",
  prefix2: "each follow a length of 2 bytes",
  prefix4: "each follow a length of 4 bytes",
  microfocus: "are in a Micro Focus file, as its header says",
  fujitsu: "each stand between two lengths, as in a Fujitsu file",
  "length-field": "hold their own lengths",
};

export function framingNotes(
  format: ReadFormat,
  records: readonly SampleRecord[],
  longest: number,
  isAll: boolean,
): string[] {
  const sizes = records.map(({ bytes }) => bytes.length);
  const [least, most] = [Math.min, Math.max].map((pick) => sizes.reduce((left, right) => pick(left, right)));
  const counted = isAll ? `The file's ${records.length} records` : `The ${records.length} records of a sample`;
  const notes = [
    `${counted} ${FRAMING[kindOf(format)]}, and have ${least === most ? most : `${least} to ${most}`} bytes.`,
  ];
  const hasMore = ({ bytes }: SampleRecord): boolean => new Set(bytes.subarray(longest)).size > 2;
  if (records.some(hasMore))
    notes.push(`There is data behind the layout's ${longest} bytes, so the source may lack some fields.`);
  return notes;
}
