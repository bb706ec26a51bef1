// The clauses of one data description entry.

import { suggestion } from "../../arguments.js";
import type { SignPosition } from "../../encoding/integers.js";
import { advise, type Diagnostic, fail, faultsOf } from "../../errors.js";
import type { StorageClauses } from "../../items/clauses.js";
import type { Descriptor } from "../../items/descriptor.js";
import type { Constant } from "../../rules/constants/constant.js";
import { readConstant, readInteger, readName, readQualifiedName, type Scope } from "../../syntax/constants.js";
import { Cursor, placeOf } from "../../syntax/tokens.js";
import { hintAt } from "./hints.js";
import { readPicture } from "./picture-clause.js";
import { isUsageWord, usageOf, usageWords } from "./usages.js";

/** What TYPE, SAME AS or LIKE names. The kind is the feature that the clause needs. */
export interface Model {
  readonly kind: "typedef" | "same-as" | "like";
  readonly names: readonly string[];
  /** The positions that LIKE adds. */
  readonly adjustment?: number;
}

export interface Clauses extends StorageClauses {
  value?: Constant;
  redefines?: string;
  occurs?: { readonly min?: number; readonly max: number; readonly dependingOn?: readonly string[] };
  external?: boolean;
  groupUsage?: "national" | "utf8";
  typedef?: boolean;
  model?: Model;
  /** Of a field that COPY DDS brought in. */
  descriptor?: Descriptor;
}

/** What an entry can see besides constants. */
export interface EntryScope extends Scope {
  isType?(name: string): boolean;
  /** A variable of conditional compilation, for CONSTANT FROM. */
  variable?(name: string): Constant | undefined;
  /** If it is given, a VALUE that cannot be read is reported to it and left out. */
  excuseValue?(faults: readonly Diagnostic[]): void;
}

type ClauseReader = (cursor: Cursor, scope: EntryScope) => Clauses;

/** Keyed by each clause's first word, which has not been taken yet. */
const READERS: Readonly<Record<string, ClauseReader>> = {
  PIC: readPicture,
  PICTURE: readPicture,
  USAGE: readUsage,
  VALUE: readValue,
  VALUES: readValue,
  OCCURS: readOccurs,
  SIGN: readSign,
  LEADING: readSign,
  TRAILING: readSign,
  JUST: readJustified,
  JUSTIFIED: readJustified,
  SYNC: readSync,
  SYNCHRONIZED: readSync,
  SYNCHRONISED: readSync,
  REDEFINES(cursor) {
    cursor.next();
    return { redefines: readName(cursor, true) };
  },
  BLANK(cursor) {
    cursor.skip("BLANK", "WHEN");
    cursor.expect("ZERO", "ZEROS", "ZEROES");
    return { blankWhenZero: true };
  },
  "BYTE-LENGTH"(cursor, scope) {
    cursor.skip("BYTE-LENGTH", "IS");
    return {
      byteLength: readInteger(cursor, scope, "BYTE-LENGTH") || cursor.expected("a BYTE-LENGTH above 0 before this"),
    };
  },
  "GROUP-USAGE"(cursor) {
    cursor.skip("GROUP-USAGE", "IS");
    const kind = cursor.expect("NATIONAL", "UTF-8") === "NATIONAL" ? "national" : "utf8";
    return { groupUsage: kind, usage: { kind } };
  },
  TYPEDEF(cursor) {
    cursor.skip("TYPEDEF", "STRONG");
    return { typedef: true };
  },
  TYPE(cursor) {
    cursor.skip("TYPE", "TO", "IS");
    return readTypeName(cursor);
  },
  SAME(cursor) {
    cursor.skip("SAME", "AS");
    return { model: { kind: "same-as", names: readQualifiedName(cursor) } };
  },
  LIKE: readLike,
  EXTERNAL(cursor) {
    cursor.next();
    if (cursor.accept("AS")) cursor.next();
    return { external: true };
  },
  DATE(cursor) {
    cursor.next();
    cursor.expect("FORMAT");
    cursor.skip("IS");
    return readWithoutEffect(cursor);
  },
  GLOBAL: readWithoutEffect,
  VOLATILE: readWithoutEffect,
  BASED: readWithoutEffect,
};

/** Clauses and usages that change storage in ways that are not implemented. */
const UNSUPPORTED = ["DYNAMIC", "ANY", "SQL", "BIT", "FLOAT-DECIMAL-16", "FLOAT-DECIMAL-34", "FLOAT-EXTENDED"];

let firstWords: ReadonlySet<string> | undefined;

export function isClauseWord(word: string): boolean {
  firstWords ??= new Set(Object.keys(READERS));
  return firstWords.has(word) || isUsageWord(word);
}

export function isLevelNumber(word: string): boolean {
  return /^(0?[1-9]|[1-4]\d|66|7[78]|88)$/.test(word);
}

function readWithoutEffect(cursor: Cursor): Clauses {
  cursor.next();
  return {};
}

function readTypeName(cursor: Cursor): Clauses {
  return { model: { kind: "typedef", names: [readName(cursor)] } };
}

function readLike(cursor: Cursor): Clauses {
  cursor.next();
  const names = readQualifiedName(cursor, false);
  if (!cursor.accept("(")) return { model: { kind: "like", names } };
  const sign = cursor.accept("+", "-") ?? "";
  if (!/^[+-]?\d{1,9}$/.test(sign + cursor.key())) cursor.expected("the positions to add");
  const adjustment = Number(sign + cursor.next().key);
  cursor.expect(")");
  return { model: { kind: "like", names, adjustment } };
}

function readUsage(cursor: Cursor, scope: EntryScope): Clauses {
  cursor.skip("USAGE", "IS");
  if (cursor.at("TYPE")) return READERS.TYPE(cursor, scope);
  if (scope.isType?.(cursor.key())) return readTypeName(cursor);
  if (!isUsageWord(cursor.key())) refuseWord(cursor, scope, "a usage", usageWords());
  const usage = usageOf(cursor.next(), scope);
  if (usage.kind === "pointer" && usage.pointer === "object") {
    cursor.expect("REFERENCE");
    if (cursor.peek().kind === "word" && !isClauseWord(cursor.key())) cursor.next();
  }
  if (usage.kind === "sized" && cursor.accept("SIGNED", "UNSIGNED") === "UNSIGNED")
    return { usage: { ...usage, signed: false } };
  cursor.skip("NATIVE");
  return { usage };
}

function readValueLiteral(cursor: Cursor, scope: Scope): Constant {
  const start = cursor.peek();
  const value = readConstant(cursor, scope);
  const [comma, fraction] = [cursor.peek(), cursor.peek(1)];
  if (value.kind === "number" && comma.key === "," && !comma.spaced && /^\d+$/.test(fraction.key)) {
    const cure = "give the option decimalPoint=comma, as DECIMAL-POINT IS COMMA would";
    fail("SYNTAX", `${value.text},${fraction.key} has a decimal comma; ${cure}`, placeOf(start));
  }
  return value;
}

/** Whether what is left of a faulty VALUE ends here. A word that may be a misspelt clause is not passed over. */
function atEndOfValue(cursor: Cursor): boolean {
  const { kind, key, spaced, faults } = cursor.peek();
  if (kind === "fault") return faults?.[0].code === "MISSING_MEMBER";
  if (kind !== "word" || !spaced) return kind === "stop" || kind === "end";
  if (isClauseWord(key) || key === "IS" || UNSUPPORTED.includes(key) || atNextEntry(cursor)) return true;
  return /^(COMP|BIN|PACK|FLOAT)/.test(key) || suggestion(key, clauseWords()) !== "";
}

function readValue(cursor: Cursor, scope: EntryScope): Clauses {
  cursor.next();
  cursor.skip("IS", "ARE");
  if (!scope.excuseValue) return { value: readValueLiteral(cursor, scope) };
  try {
    if (isClauseWord(cursor.key()) && !scope.constant?.(cursor.key())) cursor.expected("a constant");
    const value = readValueLiteral(cursor, scope);
    cursor.skip(",", ";");
    if (!atEndOfValue(cursor) && !scope.isType?.(cursor.key())) cursor.expected("a clause or a period");
    return { value };
  } catch (error) {
    scope.excuseValue(faultsOf(error));
    while (!atEndOfValue(cursor)) cursor.index++;
    return {};
  }
}

export function readSignPosition(cursor: Cursor): SignPosition {
  cursor.skip("SIGN", "IS");
  const side = cursor.expect("LEADING", "TRAILING") === "LEADING" ? "leading" : "trailing";
  const isSeparate = cursor.accept("SEPARATE");
  cursor.skip("CHARACTER");
  return isSeparate ? `${side}-separate` : side;
}

function readSign(cursor: Cursor): Clauses {
  return { sign: readSignPosition(cursor) };
}

function readJustified(cursor: Cursor): Clauses {
  cursor.next();
  cursor.skip("RIGHT");
  return { justified: true };
}

function readSync(cursor: Cursor): Clauses {
  cursor.next();
  cursor.skip("LEFT", "RIGHT");
  return { sync: true };
}

const OCCURS_PHRASES = ["DEPENDING", "ASCENDING", "DESCENDING", "INDEXED"];

/** Whether another key or index name follows. What looks like a usage is left to be read, or refused, as one. */
function atListedName(cursor: Cursor, scope: EntryScope): boolean {
  const key = cursor.key();
  if (cursor.peek().kind !== "word" || OCCURS_PHRASES.includes(key) || isLevelNumber(key)) return false;
  if (/^COMP(UTATIONAL)?-/.test(key) || UNSUPPORTED.includes(key) || scope.isType?.(key)) return false;
  return !isClauseWord(key) || key === "DATE";
}

function readOccurs(cursor: Cursor, scope: EntryScope): Clauses {
  const start = cursor.next();
  const first = readInteger(cursor, scope, "OCCURS");
  const max = cursor.accept("TO") ? readInteger(cursor, scope, "the greatest number of elements") : undefined;
  if ((max ?? first) < Math.max(1, first))
    fail("INVALID_DECLARATION", "OCCURS needs a maximum of at least 1 and of its minimum", placeOf(start));
  cursor.skip("TIMES");
  let dependingOn: string[] | undefined;
  for (let phrase = cursor.accept(...OCCURS_PHRASES); phrase; phrase = cursor.accept(...OCCURS_PHRASES)) {
    cursor.skip("ON", "KEY", "IS", "BY");
    const names = readQualifiedName(cursor);
    if (phrase === "DEPENDING") dependingOn = names;
    // Keys and index names take no storage in the record.
    for (cursor.skip(","); phrase !== "DEPENDING" && atListedName(cursor, scope); cursor.skip(","))
      readQualifiedName(cursor);
  }
  return { occurs: { max: max ?? first, min: max === undefined ? undefined : first, dependingOn } };
}

function clauseWords(): string[] {
  return [...Object.keys(READERS), ...usageWords()];
}

/** Whether the clauses from here on would parse with `word` in place of the next token. */
function wouldParse(cursor: Cursor, scope: EntryScope, word: string, before: Clauses): boolean {
  const rest = cursor.tokens.slice(cursor.index + 1, cursor.index + 50);
  const trial = new Cursor([{ ...cursor.peek(), text: word, key: word }, ...rest]);
  try {
    const clause = (READERS[word] ?? readUsage)(trial, { ...scope, excuseValue: undefined, isType: undefined });
    const goesOn = trial.peek().kind !== "word" || isClauseWord(trial.key()) || atNextEntry(trial);
    return goesOn && trial.peek().kind !== "literal" && !Object.keys(clause).some((name) => name in before);
  } catch (error) {
    return faultsOf(error).length === 0;
  }
}

function refuseWord(
  cursor: Cursor,
  scope: EntryScope,
  what: string,
  words: readonly string[],
  before: Clauses = {},
): never {
  const token = cursor.peek();
  if (token.kind !== "word" || /[\u2018-\u201f]/.test(token.key)) cursor.expected(`${what} or a period`);
  if (UNSUPPORTED.includes(token.key)) {
    const message = `${token.key} changes storage and is not supported; write the item out in full`;
    fail("INVALID_DECLARATION", message, placeOf(token));
  }
  const hint = hintAt(token.key, words, (guess) => wouldParse(cursor, scope, guess, before));
  return fail("SYNTAX", advise`${token.text.slice(0, 40)} is not ${what}${hint}`, placeOf(token));
}

/** A level number and a word at the start of a line, where a period was left out. */
function atNextEntry(cursor: Cursor): boolean {
  return isLevelNumber(cursor.key()) && cursor.peek().line !== cursor.peek(-1).line && cursor.peek(1).kind === "word";
}

/** Reads up to the entry's period, or to what can only be the next entry. */
export function readClauses(cursor: Cursor, scope: EntryScope): Clauses {
  const clauses: Clauses = {};
  for (cursor.skip(",", ";", "IS"); !cursor.isDone && cursor.peek().kind !== "stop"; cursor.skip(",", ";", "IS")) {
    if (atNextEntry(cursor)) break;
    const token = cursor.peek();
    const key = cursor.key();
    if (!isClauseWord(key) && !scope.isType?.(key)) refuseWord(cursor, scope, "a clause", clauseWords(), clauses);
    const clause = (READERS[key] ?? readUsage)(cursor, scope);
    for (const name in clause)
      if (name in clauses) fail("SYNTAX", "the entry has this clause already; is a period missing?", placeOf(token));
    Object.assign(clauses, clause);
  }
  return clauses;
}
