// The hints that a function on files gets from `inspect`, once it has met data that does not fit.

import { statSync } from "node:fs";
import { pickOptions } from "../arguments.js";
import { type Advice, advise, type Diagnostic, faultsOf, type Wording } from "../errors.js";
import { obstaclesTo, readItWith, withCure } from "../framing/checks/format-check.js";
import { TRANSFER_DAMAGE } from "../framing/checks/other-page.js";
import { FORMAT_KEYS, kindOf } from "../framing/record-format.js";
import { findReading, type KnownOptions, knownChecks } from "../operations/inspect/inspect.js";
import { type Findings, optionsOf } from "../operations/inspect/way.js";
import { openSourceOf, withData } from "./inspect-source.js";
import type { LoadedSource, SourceFileOptions } from "./layout-source.js";

/** A call that reads the records of a file. */
export interface Misread {
  readonly loaded: LoadedSource;
  readonly path: string;
  readonly options: KnownOptions & SourceFileOptions;
  /** Whether its operation has this option. */
  takes(option: string): boolean;
}

interface Trial {
  readonly findings?: Findings;
  readonly fault?: Diagnostic;
  /** Besides the record format, these were not taken as fixed. */
  readonly freed: readonly string[];
}

const MARGINS = ["recordLength", "headerBytes", "trailerBytes"];
const LAST_DOUBTED = [...MARGINS, "dialect", "codePage", "record"];

async function trialOf({ loaded, path, options }: Misread, freed: readonly string[]): Promise<Trial> {
  const isFixed = (key: string): boolean =>
    !freed.includes(key) && (MARGINS.includes(key) || !(FORMAT_KEYS as string[]).includes(key));
  const known = Object.fromEntries(Object.entries(pickOptions(options, knownChecks())).filter(([key]) => isFixed(key)));
  try {
    return {
      freed,
      findings: await withData(path, undefined, (data) => findReading(openSourceOf(loaded, freed), data, known)),
    };
  } catch (error) {
    return { freed, fault: faultsOf(error)[0] };
  }
}

function givenIn({ options }: Misread): Record<string, unknown> {
  return { ...options, codePage: options.codePage ?? options.codepage };
}

/** Nothing if the call has all that `inspect` found. */
function cureOf(misread: Misread, { way }: Findings, freed: readonly string[]): Wording | undefined {
  const given = givenIn(misread);
  const isNewlyFixed = kindOf(way.format) === "f" && kindOf(misread.options) !== "f";
  const found = Object.entries({
    ...(isNewlyFixed && { recfm: "f" }),
    ...optionsOf({ ...way, onInvalid: undefined, padText: undefined }),
  }).filter(([key]) => misread.takes(key));
  const advice = Object.fromEntries(found) as Advice;
  const dropped = freed.filter((key) => given[key] !== undefined && !(key in advice)).map((key) => [key, given[key]]);
  const without: Advice = { ...obstaclesTo(advice, misread.options), ...Object.fromEntries(dropped) };
  if (Object.keys(without).length === 0 && found.every(([key, value]) => String(value) === String(given[key])))
    return undefined;
  return found.length > 0 ? readItWith(advice, without) : advise`read it without ${without}`;
}

function improved(diagnostic: Diagnostic, misread: Misread, { findings, fault, freed }: Trial): Diagnostic {
  const isValue = diagnostic.record !== undefined;
  if (fault?.rule === "text-transfer" || (findings?.mayBeDamaged && diagnostic.code === "CODE_PAGE_MISMATCH")) {
    const message = `it may have been translated to ASCII, and ${TRANSFER_DAMAGE}`;
    return diagnostic.message.includes(TRANSFER_DAMAGE) ? diagnostic : withCure(diagnostic, { message });
  }
  if (!findings)
    return fault?.rule === "misfit" && !isValue && !diagnostic.advice ? withCure(diagnostic, fault) : diagnostic;
  const { format, as, change } = findings.way;
  // An invalid value is mostly just that, so it gets a hint only from a reading that is sure, and loses nothing.
  const isUnsure = findings.others.some(({ way }) => way.change.codePage === change.codePage);
  if (isValue && (isUnsure || as?.length || format.trailerBytes)) return diagnostic;
  const cure = findings.mayBeCutShort ? undefined : cureOf(misread, findings, freed);
  return cure ? withCure(diagnostic, cure) : diagnostic;
}

/** The record format is always in doubt, and the other options only if nothing fits with them. */
export async function withHints(diagnostics: readonly Diagnostic[], misread: Misread): Promise<Diagnostic[]> {
  // A pipe cannot be read again.
  if (!statSync(misread.path, { throwIfNoEntry: false })?.isFile()) return [...diagnostics];
  const isPageWrong = diagnostics.some(({ code }) => code === "CODE_PAGE_MISMATCH");
  let trial = await trialOf(misread, isPageWrong ? ["codePage"] : []);
  const given = givenIn(misread);
  if (!trial.findings && LAST_DOUBTED.some((key) => given[key] !== undefined))
    trial = await trialOf(misread, LAST_DOUBTED);
  return diagnostics.map((diagnostic) => improved(diagnostic, misread, trial));
}
