// Which of some level 01s, or of some items that share bytes, holds in each record, and which field tells.

import { FLAG_BITS } from "../../framing/checks/guesses.js";
import type { Weight } from "../../framing/checks/record-model.js";
import type { Node } from "../../layout/schema.js";
import { type Key, literalAt, nameBits } from "./keys.js";

/** What each of the items makes of one record, or of one table element in it. */
export interface Trial {
  readonly bytes: Uint8Array;
  readonly weights: readonly Weight[];
}

export interface Decision {
  readonly key?: Key;
  /** The index of the item, for each of the key's values that is named. */
  readonly items: ReadonlyMap<string, number>;
  /** For all other records. With a key of few values, which are all named, it is nothing. */
  readonly rest?: number;
  /** Values of the key, or "" without one, for which another item fits as well. */
  readonly doubts: ReadonlyMap<string, number>;
}

/** A key with more values than this is no code, but a few of them may still mark records that are special. */
const MOST_CODES = 32;
const MOST_EXCEPTIONS = 4;
const MOST_KEYS = 80;
const DOUBT_BITS = 6;
/** A plain text that several groups redefine fits all that is printable, and is seldom meant for any record. */
const CATCH_ALL = 1.03;
/** A source that declares several groups for the same bytes makes it likely that a code chooses among them. */
const GROUPS_BITS = 45;
/** For each record, by which one group of text must fit better than another to be taken for it. */
const LEAST_GAIN = 5;

interface Sums {
  count: number;
  readonly bits: number[];
  readonly faults: number[];
}

function faultsOf({ bad, odd }: Weight): number {
  return Math.min(1, bad + odd);
}

function isBlank({ weights }: Trial): boolean {
  return (
    weights.some(({ good, odd, loose, bad }, index) => index === 0 && good + odd + loose + bad === 0) &&
    weights.every(({ good }) => good === 0)
  );
}

function sumsOf(trials: readonly Trial[], items: number): Sums {
  const sums = { count: 0, bits: new Array<number>(items).fill(0), faults: new Array<number>(items).fill(0) };
  for (const trial of trials.filter((each) => !isBlank(each))) {
    sums.count++;
    for (const [index, weight] of trial.weights.entries()) {
      sums.bits[index] += weight.bits;
      sums.faults[index] += faultsOf(weight);
    }
  }
  return sums;
}

function ranked(bits: readonly number[]): number[] {
  return [...bits.keys()].sort((left, right) => bits[left] - bits[right] || 0);
}

function valueBits(literal: string): number {
  return 6 + (literal.startsWith("X") ? 2.5 : 3) * literal.length;
}

interface Split extends Decision {
  readonly bits: number;
  readonly faults: number;
  /** Records that hold something, by their item. */
  readonly counts: ReadonlyMap<number, number>;
}

/** Of two items that fit a value equally, the one that no other value surely has is the likelier. */
function settle(items: Map<string, number>, doubts: Map<string, number>): void {
  const sure = new Set([...items].flatMap(([literal, item]) => (doubts.has(literal) ? [] : item)));
  for (const [literal, second] of doubts) {
    const best = items.get(literal) as number;
    if (sure.has(best) && !sure.has(second)) {
      items.set(literal, second);
      doubts.set(literal, best);
    } else if (sure.has(second) && !sure.has(best)) doubts.delete(literal);
  }
}

function splitBy(
  key: Key,
  trials: readonly Trial[],
  nodes: readonly Node[],
  usual: number,
  isLine: boolean,
): Split | undefined {
  const byValue = new Map<string, Trial[]>();
  for (const trial of trials) {
    const literal = literalAt(key, trial.bytes, isLine);
    if (literal === undefined) return undefined;
    if (!byValue.get(literal)?.push(trial)) byValue.set(literal, [trial]);
  }
  const isCode =
    byValue.size <=
    Math.min(
      MOST_CODES,
      Math.max(trials.length / 2, key.length <= 2 || key.node.field.conditions ? nodes.length + 1 : 2),
    );
  const [items, doubts, counts] = [new Map<string, number>(), new Map<string, number>(), new Map<number, number>()];
  const hasGroups = nodes.filter(({ children }) => children.length > 0).length > 1;
  const isCatchAll = (index: number): boolean => hasGroups && nodes[index].field.type === "alphanumeric";
  let [bits, faults] = [key.bits + (isCode ? 0 : 20), 0];
  for (const [literal, group] of byValue) {
    const sums = sumsOf(group, nodes.length);
    const costs = sums.bits.map((each, index) => {
      if (isCode)
        return (
          (isCatchAll(index) ? CATCH_ALL * each + LEAST_GAIN * sums.count : each) -
          nameBits(key, literal, nodes[index], nodes) -
          Number(index === usual)
        );
      return index === usual ? each : each + valueBits(literal);
    });
    const [best, second] = ranked(costs);
    if (isCode || best !== usual) items.set(literal, best);
    if (!isCode && items.size > MOST_EXCEPTIONS) return undefined;
    if (
      isCode &&
      sums.count > 0 &&
      costs[second] < costs[best] + DOUBT_BITS + Math.sqrt(sums.count) &&
      sums.faults[second] <= sums.faults[best]
    )
      doubts.set(literal, second);
    bits += costs[best] + (isCode ? valueBits(literal) : 0);
    faults += sums.faults[best];
    counts.set(best, (counts.get(best) ?? 0) + sums.count);
  }
  settle(items, doubts);
  return { key, items, rest: isCode ? undefined : usual, doubts, bits: bits + FLAG_BITS * counts.size, faults, counts };
}

/**
 * `usual` is read if nothing is said. Another item is taken only if that mends invalid values or control bytes, or if
 * both are groups and it fits far better: text and its parts are two views of the same, and neither is wrong.
 */
export function decide(
  trials: readonly Trial[],
  nodes: readonly Node[],
  keys: readonly Key[],
  usual: number,
  isLine: boolean,
): Decision {
  const sums = sumsOf(trials, nodes.length);
  const isGroup = (index: number): boolean => nodes[index].children.length > 0;
  const [cheapest] = ranked(sums.bits.map((bits, index) => bits + (index === usual ? 0 : FLAG_BITS)));
  const mends = (faults: number): boolean => sums.faults[usual] > 0 && faults <= sums.faults[usual] / 3;
  const gain = sums.bits[usual] - sums.bits[cheapest];
  const isBetter =
    (mends(sums.faults[cheapest]) && sums.faults[usual] >= sums.count / 5) ||
    (isGroup(usual) && isGroup(cheapest) && gain > 2 * LEAST_GAIN * sums.count);
  const rest = isBetter ? cheapest : usual;
  const plain: Decision = { items: new Map(), rest, doubts: new Map() };
  const least = trials.reduce(
    (sum, trial) => (isBlank(trial) ? sum : sum + Math.min(...trial.weights.map(({ bits }) => bits))),
    0,
  );
  if (least + 2 * FLAG_BITS >= sums.bits[cheapest]) return plain;
  const splits = keys.slice(0, MOST_KEYS).flatMap((key) => splitBy(key, trials, nodes, cheapest, isLine) ?? []);
  const useful = splits.filter(({ counts }) => counts.size > 1).sort((left, right) => left.bits - right.bits);
  // A code is taken before single values of another field, unless those mend more.
  const best =
    useful.find(
      (split) => split.rest === undefined && split.faults <= useful[0].faults && split.bits < useful[0].bits + 60,
    ) ?? useful.at(0);
  if (!best) return plain;
  const saved = sums.bits[cheapest] - best.bits;
  if (sums.faults[rest] > 0 && best.faults <= sums.faults[rest] / 3 && (saved > 0 || best.faults === 0)) return best;
  const groups = [...best.counts].filter(([index, count]) => isGroup(index) && count > 0);
  const others = sums.count - (best.counts.get(cheapest) ?? 0);
  // A true key explains most of what the records gain by their own best items.
  const isExplained = saved > 0.5 * (sums.bits[cheapest] - least) - 80;
  return groups.length > 1 && isExplained && saved + GROUPS_BITS > (LEAST_GAIN / 2) * others ? best : plain;
}
