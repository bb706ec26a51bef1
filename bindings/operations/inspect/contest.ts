// Among the readings that cut the data alike: which is the best on the whole sample, and which it cannot rule out.

import { leafReader } from "../../columns/leaf-value.js";
import { FLAG_BITS, weighRecord } from "../../framing/checks/guesses.js";
import { type Ending, recordModelOf } from "../../framing/checks/record-model.js";
import type { SampleRecord } from "../../framing/checks/sample.js";
import { approximate } from "../../kernel/single/read-number.js";
import { displayName } from "../../layout/names.js";
import type { Node, Schema } from "../../layout/schema.js";
import type { Reading, Subjects } from "./subjects.js";

const MOST_CONTENDERS = 10;
/** So many of the best have their options varied at first. */
const VARIED = 3;
const MOST_ROUNDS = 4;
/** How many standard errors a gain must be, lest it come from where our model of values is not the data's. */
const SIGNIFICANCE = 3;

interface Score {
  readonly reading: Reading;
  /** For each record. */
  readonly bits: readonly number[];
  readonly total: number;
  /** Values that are invalid or unlikely. */
  readonly faults: number;
  readonly flags: number;
}

function beats(score: Score, other: Score): boolean {
  const gain = other.total - score.total;
  if (score.faults < other.faults && 2 * score.faults <= other.faults) return gain > 0;
  const { length } = score.bits;
  const spread = score.bits.reduce((sum, bits, index) => sum + (other.bits[index] - bits - gain / length) ** 2, 0);
  return score.faults <= 1.2 * other.faults && gain > FLAG_BITS + 2 + SIGNIFICANCE * Math.sqrt(spread) + 0.5 * length;
}

/** The fewest flags win a tie. */
function winnerOf(scores: readonly Score[]): Score {
  const ordered = [...scores].sort((left, right) => left.flags - right.flags);
  const isBetter = (score: Score, best: Score): boolean =>
    beats(score, best) ||
    (score.flags === best.flags && score.faults <= best.faults && score.total < best.total - FLAG_BITS);
  return ordered.reduce((best, score) => (isBetter(score, best) ? score : best));
}

export function contest(
  subjects: Subjects,
  contenders: readonly Reading[],
  records: readonly SampleRecord[],
  ending: Ending,
): { winner: Reading; equals: Reading[] } {
  const known = new Map<Reading, Score>();
  const scoreOf = (reading: Reading): Score => {
    const weights = records.map(({ bytes }) => weighRecord(reading, bytes, ending));
    const bits = weights.map((weight) => weight.bits);
    const faults = weights.reduce((sum, { bad, odd }) => sum + bad + odd, 0);
    // A layout that is not as long as the records needs a flag for that.
    const flags =
      Object.keys(reading.options).length + Number(records.some(({ bytes }) => bytes.length > reading.recordLength));
    return { reading, bits, flags, total: bits.reduce((sum, each) => sum + each, 0), faults };
  };
  const scoresOf = (readings: readonly Reading[]): Score[] =>
    readings.map((reading) => known.get(reading) ?? (known.set(reading, scoreOf(reading)).get(reading) as Score));
  let pool = subjects.distinct(contenders.slice(0, MOST_CONTENDERS));
  const varied = new Set<Reading>();
  let next = [winnerOf(scoresOf(pool)).reading, ...contenders.slice(0, VARIED)];
  for (let round = 0; round < MOST_ROUNDS && next.length > 0; round++) {
    for (const reading of next) varied.add(reading);
    pool = subjects.distinct([...pool, ...[...new Set(next)].flatMap((reading) => subjects.variantsOf(reading))]);
    next = [winnerOf(scoresOf(pool)).reading].filter((reading) => !varied.has(reading));
  }
  const scores = scoresOf(pool);
  const winner = winnerOf(scores);
  const equals = scores.filter((score) => score !== winner && !beats(winner, score));
  return { winner: winner.reading, equals: equals.map(({ reading }) => reading) };
}

/** A value that one reading gives in place of another's. Either is nothing if it is invalid, or lacks. */
export interface Difference {
  readonly field: string;
  readonly chosen?: string;
  readonly value?: string;
}

/** A field, and where it is in a record. */
type Place = readonly [Node, number];

/** What a field's value depends on, besides its bytes. */
function mannerOf({ storage: { float, descriptor, rules, page, textClass } }: Node): string {
  return `${descriptor.type} ${page.name} ${float && Object.values(float)} ${textClass === "national" && rules.littleEndianNational}`;
}

function fieldsIn({ schemas }: Reading, bytes: Uint8Array, ending: Ending): { schema: Schema; fields: Place[] } {
  const costs = schemas.map((schema) => (schemas.length > 1 ? recordModelOf(schema).weigh(bytes, ending).bits : 0));
  const schema = schemas[costs.indexOf(Math.min(...costs))];
  const fields: Place[] = [];
  recordModelOf(schema).weigh(bytes, ending, {
    field: (node, at) => void (node.field.filler || fields.push([node, at])),
  });
  return { schema, fields };
}

/** Enough to find a difference that is in one field of a hundred, in one record of a hundred. */
const MOST_COMPARED = 30_000;

function readsAlike(own: Uint8Array, [node, at]: Place, others: Uint8Array, [other, otherAt]: Place): boolean {
  const [left, right] = [node.storage, other.storage];
  if (left.integer && right.integer && left.scale === right.scale)
    return Object.is(approximate(own, at, left.integer.format), approximate(others, otherAt, right.integer.format));
  return (
    own === others && at === otherAt && node.field.length === other.field.length && mannerOf(node) === mannerOf(other)
  );
}

function valueIn(bytes: Uint8Array, [{ storage }, at]: Place): string | undefined {
  const padded = new Uint8Array(storage.descriptor.length);
  padded.set(bytes.subarray(at, at + padded.length));
  return leafReader(storage)(padded, 0);
}

/** The first, if there is any. `pairs` are the same record as each reading cuts it. */
export function differenceOf(
  chosen: Reading,
  other: Reading,
  pairs: readonly (readonly [Uint8Array, Uint8Array])[],
  ending: Ending,
): Difference | undefined {
  let budget = MOST_COMPARED;
  for (let next = 0; next < pairs.length && budget > 0; next++) {
    const [own, others] = pairs[next];
    const { schema, fields } = fieldsIn(chosen, own, ending);
    const otherFields = fieldsIn(other, others, ending).fields;
    budget -= fields.length * chosen.schemas.length;
    for (const [index, place] of fields.entries()) {
      const otherPlace = otherFields[index]?.[0].field.name === place[0].field.name ? otherFields[index] : undefined;
      if (otherPlace && readsAlike(own, place, others, otherPlace)) continue;
      const [value, otherValue] = [valueIn(own, place), otherPlace && valueIn(others, otherPlace)];
      if (value !== otherValue) return { field: displayName(schema, place[0]), chosen: value, value: otherValue };
      budget -= 100;
    }
  }
  return undefined;
}
