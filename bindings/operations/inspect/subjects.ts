// The layouts that a source may stand for: each of its records, and those that share a file, under each dialect.

import type { DialectName, DialectSettings } from "../../dialects/options.js";
import { type Advice, faultsOf } from "../../errors.js";
import type { Subject } from "../../framing/checks/guesses.js";
import { otherPageOf, schemaWith } from "../../framing/checks/other-page.js";
import type { Field } from "../../layout/layout.js";
import { type Schema, schemaOf } from "../../layout/schema.js";
import { peersOf } from "../../source/fellow-records.js";
import type { SourceRecord } from "../../source/members.js";
import { chooseRecord, recordNamed } from "../../source/parse.js";

/** What `inspect` may add to the dialect that was given. */
export type DialectChange = { readonly dialect?: DialectName } & Pick<
  DialectSettings,
  | "codePage"
  | "signStyle"
  | "ibmComp"
  | "port"
  | "pointerSize"
  | "signlessPacked"
  | "floatFormat"
  | "floatByteOrder"
  | "nationalByteOrder"
  | "odoSlide"
> & { readonly nativeByteOrder?: "big" | "little" };

export interface Declarations {
  /** The source's records, read leniently. */
  under(change: DialectChange): readonly SourceRecord[];
  /** Whether the user has left this option open. */
  isOpen(option: keyof DialectChange): boolean;
  readonly record?: string;
}

export interface Reading extends Subject {
  readonly change: DialectChange;
  /** Of `schemas`. */
  readonly names: readonly string[];
  /** From the FD, if there is one. */
  readonly fileLength?: number;
}

const MOST_RECORDS = 64;
/** A change of these moves no field, so the source need not be read again. */
const SURFACE_OPTIONS: readonly string[] = ["codePage", "signStyle", "nationalByteOrder", "odoSlide"];

function attempt<Result>(work: () => Result): Result | undefined {
  try {
    return work();
  } catch (error) {
    faultsOf(error);
    return undefined;
  }
}

function cached<Value>(cache: Map<string, Value>, key: unknown, make: () => Value): Value {
  const text = JSON.stringify(key);
  if (!cache.has(text)) cache.set(text, make());
  return cache.get(text) as Value;
}

const isBinary = ({ type }: Field): boolean => ["binary", "float", "pointer", "index"].includes(type);
const isSignedDigits = ({ type, signed, sign }: Field): boolean =>
  type === "zoned" && signed === true && !sign?.endsWith("separate");
const isNational = ({ type, national }: Field): boolean => type.startsWith("national") || national === true;

function has({ layout }: Schema, test: (field: Field) => boolean | undefined): boolean {
  return layout.fields.some(test);
}

/** The same for layouts that read all bytes alike. */
function signatureOf(schema: Schema): string {
  const { layout, rules } = schema;
  const fields = layout.fields.map((field) => [
    field.offset,
    field.length,
    field.type,
    field.sign,
    field.length > 1 && field.byteOrder === "little",
    field.floatFormat,
  ]);
  const traits = [
    has(schema, isSignedDigits) && rules.signStyle,
    has(schema, ({ type, signed }) => type === "packed" && !signed) && rules.packedSigns.unsigned.plus,
    has(schema, isNational) && rules.littleEndianNational,
    has(schema, ({ occurs }) => occurs?.dependingOn !== undefined) && rules.odoSlide,
  ];
  return `${layout.name} ${rules.page.name} ${traits} ${fields}`;
}

export class Subjects {
  /** The record that is read if none is named. */
  readonly first: string;
  private readonly records: readonly SourceRecord[];
  private readonly sources = new Map<string, readonly SourceRecord[] | undefined>();
  private readonly schemas = new Map<string, Schema | undefined>();
  private readonly signatures = new WeakMap<Schema, string>();

  constructor(private readonly declarations: Declarations) {
    this.records = declarations.under({});
    this.sources.set("{}", this.records);
    this.first = chooseRecord(this.records, declarations.record).name;
  }

  /** The records that may share a file with this one, which comes first. */
  peersOf(name: string): string[] {
    const peers = peersOf(recordNamed(this.records, name) as SourceRecord, this.records);
    return [...new Set([name, ...peers.map((peer) => peer.name)])].slice(0, MOST_RECORDS);
  }

  /** Those of the records that can be read so. Nothing if none can. */
  readingOf(wanted: readonly string[], change: DialectChange): Reading | undefined {
    const schemas = wanted.flatMap((name) => this.schemaOf(name, change) ?? []);
    if (schemas.length === 0) return undefined;
    const names = wanted.filter((name) => this.schemaOf(name, change));
    const records = this.recordsUnder(change) as SourceRecord[];
    const record = recordNamed(records, names[0]) as SourceRecord;
    const fileLength =
      record.file &&
      (record.file.maxLength ??
        Math.max(...this.peersOf(names[0]).map((name) => this.schemaOf(name, change)?.layout.length ?? 0)));
    const recordLength = Math.max(fileLength ?? 0, ...schemas.map(({ layout }) => layout.length));
    const options = { ...(names[0] !== this.first && { record: names[0] }), ...change } as Advice;
    return { schemas, names, change, fileLength, recordLength, options };
  }

  /**
   * All that differ in where their fields are or in their family of code page, with the fewest flags for each. Unless
   * `isThorough`, only those for which the source need not be read again.
   */
  all(isThorough: boolean): Reading[] {
    const { records, declarations, first } = this;
    const named = records.filter(({ isStandalone }) => !isStandalone).map(({ name }) => name);
    const singles = [...new Set([first, ...(declarations.record === undefined ? named : [])])].slice(0, MOST_RECORDS);
    const groups = new Map(
      singles
        .map((name) => this.peersOf(name))
        .reverse()
        .map((peers) => [[...peers].sort().join(), peers]),
    );
    const choices = [...singles.map((name) => [name]), ...[...groups.values()].filter(({ length }) => length > 1)];
    const changes = this.baseChanges(singles).filter(
      (change) => isThorough || Object.keys(change).every((option) => SURFACE_OPTIONS.includes(option)),
    );
    const readings = changes.flatMap((change) => {
      const own = choices.flatMap((names) => this.readingOf(names, change) ?? []);
      if (!declarations.isOpen("codePage")) return own;
      return [
        ...own,
        ...own.flatMap(
          ({ names, schemas }) => this.readingOf(names, { ...change, codePage: otherPageOf(schemas[0]) }) ?? [],
        ),
      ];
    });
    // If no dialect can read the record, its faults are the answer.
    if (readings.length === 0 && isThorough) chooseRecord(records, first).build();
    return this.distinct(readings);
  }

  /** With one more option, of those that bear on its fields and move none. */
  variantsOf({ names, change, schemas }: Reading): Reading[] {
    const any = (test: (field: Field) => boolean | undefined): boolean => schemas.some((schema) => has(schema, test));
    const { rules } = schemas[0];
    const changes: DialectChange[] = [];
    if (any(isSignedDigits) && !rules.page.isEbcdic)
      changes.push(...["ebcdic", "ascii", "high-bit", "fujitsu"].map((signStyle) => ({ signStyle }) as DialectChange));
    if (any(({ type }) => type === "float")) {
      changes.push({ floatFormat: rules.hexadecimalFloat ? "ieee" : "hexadecimal" });
      changes.push({ floatByteOrder: rules.littleEndianFloat ? "big" : "little" });
      if (rules.hexadecimalFloat) changes.push({ floatFormat: "ieee", floatByteOrder: "little" });
    }
    if (any(({ type, fullRange }) => type === "binary" && fullRange))
      changes.push({ nativeByteOrder: "big" }, { nativeByteOrder: "little" });
    if (any(isNational)) changes.push({ nationalByteOrder: rules.littleEndianNational ? "big" : "little" });
    return changes
      .filter((more) => this.isOpen(more))
      .flatMap((more) => this.readingOf(names, { ...change, ...more }) ?? []);
  }

  /** Of readings that are alike, the one with the fewest flags stays. */
  distinct(readings: readonly Reading[]): Reading[] {
    const seen = new Set<string>();
    const flags = ({ options }: Reading): number => Object.keys(options).length;
    return [...readings]
      .sort((left, right) => flags(left) - flags(right))
      .filter(({ schemas }) => {
        const signatures = schemas.map((schema) => {
          if (!this.signatures.has(schema)) this.signatures.set(schema, signatureOf(schema));
          return this.signatures.get(schema);
        });
        return seen.size < seen.add(signatures.join()).size;
      });
  }

  private isOpen(change: DialectChange): boolean {
    return Object.keys(change).every((option) => this.declarations.isOpen(option as keyof DialectChange));
  }

  private baseChanges(names: readonly string[]): DialectChange[] {
    const schemas = names.map((name) => this.schemaOf(name, {}));
    if (schemas.some((schema) => schema?.rules.language === "rpg")) return [{}];
    const any = (test: (field: Field) => boolean | undefined): boolean =>
      schemas.some((schema) => !schema || has(schema, test));
    const dialects: DialectChange[] = [{}];
    if (this.isOpen({ dialect: "ibm" })) {
      const others: DialectName[] = [
        "microfocus",
        "gnucobol",
        "hp",
        ...(any(isBinary) ? ["gnucobol-ibm" as const] : []),
      ];
      dialects.push(...others.map((dialect) => ({ dialect })));
    }
    const options: DialectChange[] = [];
    if (any(isBinary)) options.push({ ibmComp: true }, { port: true });
    if (any(({ type }) => type === "pointer" || type === "index")) options.push({ pointerSize: 4 }, { pointerSize: 8 });
    if (any(({ type, signed }) => type === "packed" && !signed)) options.push({ signlessPacked: true });
    if (any(({ occurs }) => occurs?.dependingOn !== undefined)) options.push({ odoSlide: true }, { odoSlide: false });
    const withOption = (more: DialectChange): DialectChange[] => dialects.map((change) => ({ ...change, ...more }));
    return [...dialects, ...options.filter((more) => this.isOpen(more)).flatMap(withOption)];
  }

  private recordsUnder(change: DialectChange): readonly SourceRecord[] | undefined {
    const deep = Object.fromEntries(
      Object.entries(change)
        .filter(([option]) => !SURFACE_OPTIONS.includes(option))
        .sort(),
    );
    return cached(this.sources, deep, () => attempt(() => this.declarations.under(deep)));
  }

  private schemaOf(name: string, change: DialectChange): Schema | undefined {
    return cached(this.schemas, [name, change], () => {
      const entries = Object.entries(change);
      const surface = entries.filter(([option]) => SURFACE_OPTIONS.includes(option));
      if (surface.length === 0) {
        const record = recordNamed(this.recordsUnder(change) ?? [], name);
        return record && attempt(() => schemaOf(record.build()));
      }
      const base = this.schemaOf(name, Object.fromEntries(entries.filter((entry) => !surface.includes(entry))));
      return base && schemaWith(base, Object.fromEntries(surface));
    });
  }
}
