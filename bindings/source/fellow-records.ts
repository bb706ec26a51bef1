// What a source's other records say about the chosen one: how long its file's records are, and whether it is the one meant.

import { advise, type Diagnostic, faultsOf, type Warn } from "../errors.js";
import type { Layout } from "../layout/layout.js";
import type { SourceRecord } from "./members.js";
import { buildAll } from "./parse.js";

/** The FD or SD that a record stands under. */
export interface DataFile {
  readonly name: string;
  /** From its RECORD clause, or else that of its longest record. */
  readonly recordLength: number;
  readonly minLength?: number;
  readonly isVarying: boolean;
}

/** The level-01 records under the same FD, or under none if the chosen one has none. */
export function peersOf(chosen: SourceRecord, records: readonly SourceRecord[]): SourceRecord[] {
  return records.filter((record) => record === chosen || (record.file === chosen.file && !record.isStandalone));
}

export function dataFileOf(chosen: SourceRecord, records: readonly SourceRecord[], warn: Warn): DataFile | undefined {
  if (!chosen.file) return undefined;
  const { maxLength, ...file } = chosen.file;
  if (maxLength !== undefined) return { ...file, recordLength: maxLength };
  const { layouts, errors } = buildAll(peersOf(chosen, records));
  for (const error of errors)
    warn({ ...error, message: `${error.message}; its record is left out, and may be the longest of ${file.name}` });
  return { ...file, recordLength: layouts.reduce((longest, { length }) => Math.max(longest, length), 0) };
}

/** Enough to find the real record behind a few flags and counters, without building a whole large program. */
const RECORDS_TRIED = 50;

function firstFailure(records: readonly SourceRecord[]): { name: string; fault: Diagnostic } | undefined {
  for (const { name, build } of records.slice(1, RECORDS_TRIED)) {
    try {
      build();
    } catch (error) {
      return { name, fault: faultsOf(error)[0] };
    }
  }
  return undefined;
}

/** A warning if the first record, which is used when none is named, has one field and may stand in for one that could not be read. */
export function doubtsAboutDefault(layout: Layout, records: readonly SourceRecord[]): Diagnostic[] {
  const isTrivial = layout.fields.filter(({ type }) => type !== "group").length === 1;
  if (!isTrivial) return [];
  const lost = records[0].lostBefore ?? layout.warnings?.find(({ code }) => code === "MISSING_MEMBER");
  const failure = lost ? undefined : firstFailure(records);
  const fault = lost ?? failure?.fault;
  if (!fault) return [];
  const size = `${layout.length} ${layout.length === 1 ? "byte" : "bytes"}`;
  const cause = failure ? `the record ${failure.name} failed` : "a part of the source could not be read";
  const wording = advise`the default record is ${layout.name} (${size}), which may not be the one meant, since ${cause}: ${fault}; mend that, or give ${{ record: null }}`;
  return [{ code: fault.code, rule: "default-record", ...wording, file: fault.file, line: fault.line }];
}
