// Data description entries: a level number, a name, and what that level takes.

import { advise, fail, type Place, type Warn } from "../../errors.js";
import type { ConditionName } from "../../layout/layout.js";
import type { Constant } from "../../rules/constants/constant.js";
import { readConstant, readName, readQualifiedName, type Scope } from "../../syntax/constants.js";
import { type Cursor, placeOf } from "../../syntax/tokens.js";
import { type Clauses, type EntryScope, isClauseWord, isLevelNumber, readClauses } from "./clauses.js";
import { CONSTANT_RANKS, LEVEL_78_RANKS, readExpression } from "./expression.js";
import { featureOfUsage, isUsageWord } from "./usages.js";

interface Heading {
  readonly level: number;
  /** Missing for FILLER. */
  readonly name?: string;
  readonly place: Place;
}

export type Entry = Heading &
  (
    | { readonly kind: "item"; readonly clauses: Clauses }
    | { readonly kind: "condition"; readonly condition: ConditionName }
    | { readonly kind: "renames"; readonly from: readonly string[]; readonly thru?: readonly string[] }
    | { readonly kind: "constant"; readonly constant: Constant }
  );

/** Reserved words are taken as names, unless the entry makes sense as an unnamed one that starts with a clause. */
function startsWithClause(cursor: Cursor, { rules }: Scope): boolean {
  const key = cursor.key();
  if (cursor.peek().kind === "stop") return true;
  if (!isClauseWord(key) || (!cursor.peek(1).spaced && cursor.peek(1).kind === "symbol")) return false;
  const next = cursor.key(1);
  if (["TYPE", "SAME", "LIKE", "TYPEDEF"].includes(key))
    return cursor.peek(1).kind === "word" && !isClauseWord(next) && next !== "IS";
  const feature = featureOfUsage(key);
  if (feature && (rules?.lacks[feature] || isUsageWord(next))) return false;
  if (feature === "c-usage") return !["PIC", "PICTURE", "USAGE"].includes(next);
  if (/^(COMP|BINARY|PACKED)/.test(key)) return true;
  if (key === "DATE") return next === "FORMAT";
  if (isUsageWord(key))
    return !["PIC", "PICTURE", "USAGE"].includes(next) && (key !== "OBJECT" || next === "REFERENCE");
  return cursor.peek(1).kind !== "stop" && !["PIC", "PICTURE", "OCCURS", "REDEFINES", "USAGE", "VALUE"].includes(next);
}

function readCondition(cursor: Cursor, scope: Scope, name: string): ConditionName {
  cursor.expect("VALUE", "VALUES");
  cursor.skip("IS", "ARE");
  const values: ConditionName["values"][number][] = [];
  const atNextEntry = (): boolean =>
    isLevelNumber(cursor.key()) &&
    cursor.peek().line !== cursor.peek(-1).line &&
    cursor.peek(1).kind === "word" &&
    isClauseWord(cursor.key(2));
  do {
    const from = readConstant(cursor, scope);
    values.push(cursor.accept("THRU", "THROUGH") ? { from, thru: readConstant(cursor, scope) } : { from });
    cursor.skip(",", ";");
  } while (!cursor.isDone && cursor.peek().kind !== "stop" && !cursor.at("WHEN", "SET", "FALSE") && !atNextEntry());
  if (!cursor.at("WHEN", "SET", "FALSE")) return { name, values };
  cursor.skip("WHEN", "SET", "TO");
  cursor.expect("FALSE");
  cursor.skip("IS");
  return { name, values, whenFalse: readConstant(cursor, scope) };
}

function readVariable(cursor: Cursor, scope: EntryScope): Constant {
  const place = placeOf(cursor.peek());
  const name = readName(cursor).toUpperCase();
  const value = scope.variable?.(name) ?? scope.constant?.(name);
  return value ?? fail("UNKNOWN_NAME", advise`${name} is not defined; give it with ${{ defines: null }}`, place);
}

function readBody(cursor: Cursor, scope: EntryScope, heading: Heading): Entry {
  const { level, name } = heading;
  if (level === 88) return { ...heading, kind: "condition", condition: readCondition(cursor, scope, name ?? "FILLER") };
  if (level === 66) {
    cursor.expect("RENAMES");
    const from = readQualifiedName(cursor);
    return {
      ...heading,
      kind: "renames",
      from,
      thru: cursor.accept("THRU", "THROUGH") ? readQualifiedName(cursor) : undefined,
    };
  }
  if (level === 78 || cursor.at("CONSTANT")) {
    cursor.skip("CONSTANT", "IS", "GLOBAL", "AS", "VALUE", "IS");
    if (cursor.accept("FROM")) return { ...heading, kind: "constant", constant: readVariable(cursor, scope) };
    const ranks = level === 78 ? LEVEL_78_RANKS : CONSTANT_RANKS;
    return { ...heading, kind: "constant", constant: readExpression(cursor, scope, ranks) };
  }
  return { level, name, place: heading.place, kind: "item", clauses: readClauses(cursor, scope) };
}

export function readHeading(cursor: Cursor, scope: Scope): Heading {
  if (!isLevelNumber(cursor.key())) cursor.expected("a level number (01-49, 66, 77, 78 or 88)");
  const level = Number(cursor.next().key);
  const place = placeOf(cursor.peek());
  const name = level <= 49 && startsWithClause(cursor, scope) ? undefined : readName(cursor, true);
  return { level, name: name?.toUpperCase() === "FILLER" ? undefined : name, place };
}

export function readEntry(cursor: Cursor, heading: Heading, scope: EntryScope, warn: Warn): Entry {
  const entry = readBody(cursor, scope, heading);
  if (!cursor.accept(".")) {
    if (!cursor.isDone && !isLevelNumber(cursor.key())) cursor.expected("a period");
    warn({ code: "SYNTAX", message: "the entry has no period; one was assumed", item: heading.name, ...heading.place });
  }
  return entry;
}
