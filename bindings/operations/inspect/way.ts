// What `inspect` finds, and the same as options.

import type { Advice } from "../../errors.js";
import type { ReadFormat } from "../../framing/record-format.js";
import type { Difference } from "./contest.js";
import type { TypeOptions } from "./overlays.js";
import type { DialectChange } from "./subjects.js";

export interface Given extends ReadFormat, TypeOptions {
  readonly onInvalid?: string;
}

/** One way to read the file: what it adds to the given options. */
export interface Way extends TypeOptions {
  readonly record?: string;
  readonly format: ReadFormat;
  readonly change: DialectChange;
  readonly as?: readonly string[];
  readonly onInvalid?: "null";
  readonly padText?: boolean;
}

export interface OtherWay {
  readonly way: Way;
  readonly reason: string;
  readonly difference?: Difference;
}

export interface Findings {
  readonly way: Way;
  readonly others: readonly OtherWay[];
  readonly notes: readonly string[];
  /** The level 01s that are in use, the main one first. */
  readonly names: readonly string[];
  /** The values may be valid only by chance, since the data may have been translated. */
  readonly mayBeDamaged: boolean;
  readonly mayBeCutShort: boolean;
}

/** The options of a dialect that have a flag of their own. */
const FLAGGED: readonly string[] = ["dialect", "codePage", "signStyle", "floatFormat", "signlessPacked"];

/** As the functions on files take them. */
export function optionsOf({ record, format, change, types, overlays, as, onInvalid, padText }: Way): Advice {
  const entries = Object.entries(change).sort(
    ([left], [right]) => Number(right === "dialect") - Number(left === "dialect"),
  );
  const option = entries.filter(([name]) => !FLAGGED.includes(name)).map((entry) => entry.join("="));
  const flagged = Object.fromEntries(entries.filter(([name]) => FLAGGED.includes(name)));
  const all = { record, ...format, padText, ...flagged, option, types, overlays, as, onInvalid };
  return Object.fromEntries(
    Object.entries(all).filter(([, value]) => value !== undefined && String(value) !== ""),
  ) as Advice;
}
