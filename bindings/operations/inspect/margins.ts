// What stands before the first record and behind the last, and the words for how the records are cut.

import { toHex } from "../../encoding/charset.js";
import { type Guess, type Guesser, leftoverKind, weighRecord } from "../../framing/checks/guesses.js";
import { type Ending, recordModelOf, type Weight } from "../../framing/checks/record-model.js";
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
/** A record with no invalid value is foreign only if it is unlike so many others. */
const [LEAST_OTHERS, MOST_OTHERS] = [5, 60];
const OUTLIER_BITS = 6;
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
  /** The trailer may be a part of a record, or hold records behind some damage. */
  readonly mayBeCutShort: boolean;
  /** Other margins, where those found may hold records, or may only shift them. */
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

/** What is known of one record that may be a part of a header or a trailer. */
interface Suspect {
  /** What the layout costs more than no layout would. */
  readonly loss: number;
  readonly weight: Weight;
  readonly numbers: number;
  readonly isEmpty: boolean;
}

function suspectOf({ reading, ending }: Scene, { bytes }: Pick<SampleRecord, "bytes">): Suspect {
  const { bytesModel } = recordModelOf(reading.schemas[0]);
  const weight = weighRecord(reading, bytes, ending);
  let numbers = 0;
  recordModelOf(reading.schemas[0]).weigh(bytes, ending, {
    field({ storage }, _at, _end, verdict) {
      numbers += Number(verdict === "good" && takesNumbers(storage));
    },
  });
  const isEmpty = bytes.every((byte) => byte === bytesModel.space || byte === 0);
  return { loss: weight.bits - bytesModel.anyBits(bytes, 0, bytes.length), weight, numbers, isEmpty };
}

function isForeign({ loss, weight }: Suspect): boolean {
  return weight.bad > 0 && loss > 0;
}

/** How many records at the start are of no type of the source. With `hasMargin`, they follow bytes that are no record. */
function foreignCount(
  scene: Scene,
  records: readonly SampleRecord[],
  hasMargin: boolean,
): { count: number; isDoubtful: boolean } {
  const middle = Math.min(records.length >> 1, Math.ceil(MOST_MARGIN_BYTES / (records[0].bytes.length + 1)));
  const others = records
    .slice(middle, Math.min(middle + MOST_OTHERS, records.length - 1))
    .map((record) => suspectOf(scene, record));
  if (others.filter(isForeign).length > MOST_FOREIGN_SHARE * others.length) return { count: 0, isDoubtful: false };
  const isEnough = records.length > LEAST_OTHERS && scene.reading.schemas.length === 1;
  const mostLoss = Math.max(...others.map(({ loss }) => loss));
  const isMereText = ({ numbers, isEmpty }: Suspect): boolean =>
    isEnough && !isEmpty && numbers === 0 && others.every((other) => other.numbers > 0);
  let [count, isDoubtful] = [0, false];
  // A part of a header may happen to look like a record, so one such is looked past.
  for (let index = 0; index < middle && index <= count + 1 && (index === 0 || count > 0 || hasMargin); index++) {
    const suspect = suspectOf(scene, records[index]);
    const goesOn = index === count && (count > 0 || hasMargin);
    const isOutlier = isEnough && suspect.loss > Math.max(0, mostLoss) + OUTLIER_BITS;
    if (!isForeign(suspect) && !(index === count && isMereText(suspect)) && !(goesOn && (suspect.isEmpty || isOutlier)))
      continue;
    count = index + 1;
    isDoubtful ||= suspect.weight.good > suspect.weight.bad || suspect.numbers > 0;
  }
  return { count, isDoubtful };
}

/** Where records go on behind damage, the last of them is whole, and ends with the file. */
function lastRecordIn(scene: Scene, leftover: Uint8Array, records: readonly SampleRecord[]): Suspect | undefined {
  const sizes = new Set(records.slice(-MOST_OTHERS).map(({ bytes }) => bytes.length));
  const endings = [...sizes]
    .filter((size) => size > 0 && size < leftover.length)
    .map((size) => leftover.subarray(-size));
  return endings
    .map((bytes) => suspectOf(scene, { bytes }))
    .find(({ weight, loss, isEmpty }) => !isEmpty && loss < 0 && weight.good > 0 && weight.bad + weight.odd === 0);
}

/** A byte too many or too few shifts all the fixed records behind it, which then look foreign. */
function trailerOf({ data }: Scene, size: number): Uint8Array | undefined {
  return data.isHeadWhole && size > 0 ? data.head.subarray(-size) : undefined;
}

/** It is as long as a record, and has valid numbers where a record has. */
function mayBeRecord(scene: Scene, bytes: Uint8Array, records: readonly SampleRecord[]): boolean {
  const hasSize = bytes.length > 0 && records.some((record) => record.bytes.length === bytes.length);
  return hasSize && suspectOf(scene, { bytes }).numbers > 0;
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
      ? foreignCount(scene, all.slice(first.count).slice(-400).reverse(), rest > 2)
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
  const trailer = trailerOf(scene, margins.trailerBytes ?? 0) ?? leftover;
  const hidden = trailer && lastRecordIn(scene, trailer, records);
  // A Micro Focus file has no trailer.
  if ((format.recfm === "microfocus" && rest > 2) || (hidden && hidden.numbers > 0))
    refuseFit(
      `the records follow each other up to offset ${end - (margins.trailerBytes ?? 0)}, where the data seems damaged`,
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
  // Such margins move every field, which can make wrong bytes look better by chance.
  const isShift =
    kind === "f" && rest > 0 && (format.headerBytes ?? 0) + rest === sample.longest && first.count + last.count === 0;
  const header = data.head.subarray(0, given.headerBytes === undefined ? (format.headerBytes ?? 0) : 0);
  const isMostlyMargins = data.isHeadWhole && 2 * (header.length + (margins.trailerBytes ?? 0)) > data.head.length;
  if (!leftover) notes.push("The end of the data was not seen, so it may have a trailer.");
  return {
    format: margins,
    records,
    notes,
    mayBeCutShort: (restKind === "part" && last.count === 0) || hidden !== undefined,
    ...((first.isDoubtful || last.isDoubtful) && { without: marginsFor(format.headerBytes, rest) }),
    ...(mayBeRecord(scene, header, records) && { without: marginsFor(0, margins.trailerBytes) }),
    ...(hidden && { without: marginsFor(margins.headerBytes) }),
    ...((isShift || isMostlyMargins) && { without: {} }),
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
