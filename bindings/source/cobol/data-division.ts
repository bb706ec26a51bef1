// Reads a data division sentence by sentence, and sorts its entries into records, constants and types.

import type { Feature } from "../../dialects/facts.js";
import { requireFeature, unlessLenient } from "../../dialects/rules.js";
import { type Diagnostic, FigurativeError, fail, faultsOf, withDetails } from "../../errors.js";
import { MAX_FIELDS } from "../../layout/layout.js";
import type { Constant } from "../../rules/constants/constant.js";
import { Cursor, type Token } from "../../syntax/tokens.js";
import type { FileDescription } from "../members.js";
import type { EntryScope, Model } from "./clauses.js";
import { checkSound, EarlierItems } from "./earlier-items.js";
import { type Entry, readEntry, readHeading } from "./entries.js";
import { readFileDescription } from "./file-description.js";
import { isDataSection, isVerb, startsSection } from "./headers.js";
import { checkCopiedItems } from "./limits.js";
import { clausesAfter, copySubordinates, MODEL_WORDS } from "./models.js";
import { type Declaration, lineage, Outline } from "./outline.js";
import type { Environment } from "./special-names.js";
import type { Variables } from "./variables.js";

const MAX_FAULTS = 100;

/** What the programs of one source have in common. */
export interface Shared {
  /** A constant that could not be read is kept as its faults, so that an entry which uses it is given that cause. */
  readonly constants: Map<string, Constant | Diagnostic[]>;
  readonly types: Map<string, Declaration>;
  readonly variables: Variables;
  /** The name of a record that has no level 01. */
  fallbackName: string;
  copiedItems: number;
}

/** Each use of an unreadable constant or type brings the same fault again. */
function addFaults(faults: Diagnostic[], found: readonly Diagnostic[]): void {
  const isKnown = (fault: Diagnostic): boolean =>
    faults.some(
      ({ line, column, message }) => line === fault.line && column === fault.column && message === fault.message,
    );
  if (faults.length < MAX_FAULTS) faults.push(...found.filter((fault) => !isKnown(fault)));
}

/** Passes the rest of an entry. A fault token ends it too, since an unclosed literal swallows the period. */
function skipEntry(cursor: Cursor): void {
  while (!cursor.isDone && !["stop", "fault"].includes(cursor.tokens[cursor.index++].kind));
}

export class DataDivision {
  readonly records: Outline[] = [];
  /** Faults that stand outside every record. */
  readonly strays: Diagnostic[] = [];
  hasStatements = false;
  private current?: Outline;
  private file?: FileDescription;
  private isData = true;
  private readonly earlier = new EarlierItems(this.records);
  /** Of the entry being read. */
  private entry: { level: number; name?: string; isConstant: boolean } = { level: 0, isConstant: false };
  private knownScope?: EntryScope;

  constructor(
    private readonly environment: () => Environment,
    private readonly shared: Shared,
  ) {}

  read(tokens: readonly Token[]): void {
    const cursor = new Cursor(tokens);
    while (!cursor.isDone) {
      const isSection = startsSection(tokens, cursor.index);
      if (isSection) this.isData = isDataSection(cursor.key());
      if (isSection || !this.isData || cursor.at("FD", "SD", "DATA")) {
        this.current = undefined;
        this.file = this.isData && cursor.at("FD", "SD") ? readFileDescription(cursor, this.scope) : undefined;
        skipEntry(cursor);
      } else if (!cursor.accept(".")) this.readEntry(cursor);
    }
  }

  /** What follows is not part of the record so far. */
  closeRecord(): void {
    this.current = undefined;
    this.file = undefined;
    this.isData = true;
  }

  private get scope(): EntryScope {
    const { rules } = this.environment();
    if (this.knownScope?.rules === rules) return this.knownScope;
    const { types, variables } = this.shared;
    this.knownScope = {
      isRpg: false,
      decimalComma: rules.decimalComma,
      rules,
      constant: (name) => this.constant(name),
      measure: (names, what) => this.measure(names, what),
      variable: (name) => variables.value(name),
      isType: (name) => types.has(name),
      excuseValue: rules.dialect.lenient ? (faults) => this.excuse(faults) : undefined,
    };
    return this.knownScope;
  }

  private excuse(faults: readonly Diagnostic[]): void {
    const warnings = faults.map((fault) => ({
      item: this.entry.name,
      ...fault,
      message: `${fault.message}; the VALUE is ignored`,
    }));
    addFaults(this.current?.warnings ?? this.strays, warnings);
  }

  private constant(name: string): Constant | undefined {
    const found = this.shared.constants.get(name);
    if (Array.isArray(found)) throw new FigurativeError(found);
    return found ?? this.shared.variables.constant(name);
  }

  /** Whether the entry being read stands under this item, which may therefore still grow. */
  private isOpen(item: Declaration): boolean {
    return (
      lineage(this.current?.parentAt(this.entry.level)).includes(item) && !item.clauses.picture && !item.clauses.model
    );
  }

  private measure(names: readonly string[], what: "length" | "offset"): number {
    const item = this.earlier.find(names);
    // Level 78 takes a group's length so far, as cobc does; in any other entry cobc stores no number.
    if (what === "length" && this.entry.level !== 78 && this.isOpen(item))
      fail("INVALID_DECLARATION", `the length of ${names.join(" OF ")} is not known inside it; write the number`);
    return this.earlier.measure(item)[what];
  }

  private open(name: string, level: number): Outline {
    this.current = new Outline(name, level, this.environment());
    this.current.file = this.file;
    this.current.lostBefore = this.strays[0];
    this.records.push(this.current);
    return this.current;
  }

  private recordFor(level: number, name: string | undefined): Outline {
    if (level === 1 || level === 77) return this.open(name ?? "FILLER", level);
    if (this.current) return this.current;
    // What went wrong just before a record that has no level 01 may have been its first items.
    const lost = this.strays.splice(0);
    const record = this.open(this.shared.fallbackName, level);
    record.faults.push(...lost);
    return record;
  }

  private readEntry(cursor: Cursor): void {
    const start = cursor.index;
    this.entry = { level: 0, isConstant: false };
    let isRead = false;
    try {
      const { scope } = this;
      const heading = readHeading(cursor, scope);
      const { level, name } = heading;
      this.entry = { level, name, isConstant: level === 78 || cursor.at("CONSTANT") };
      const record = this.entry.isConstant ? this.current : this.recordFor(level, name);
      const entry = readEntry(cursor, heading, scope, (warning) => record?.warnings.push(warning));
      isRead = true;
      if (entry.kind === "constant") this.shared.constants.set(name?.toUpperCase() ?? "", entry.constant);
      else if (record) this.add(entry, record);
    } catch (error) {
      this.hasStatements ||= isVerb(cursor.tokens[start].key);
      this.noteFaults(faultsOf(error, { item: this.entry.name }));
      if (!isRead) skipEntry(cursor);
    }
    this.checkSize(cursor.tokens[start]);
  }

  private noteFaults(faults: Diagnostic[]): void {
    const { current } = this;
    const { level, name, isConstant } = this.entry;
    if (isConstant && name) this.shared.constants.set(name.toUpperCase(), faults);
    // Constants and condition names take no storage, so a lenient reader goes on without them.
    const isExcused = (isConstant || level === 88) && faults[0].code !== "MISSING_MEMBER";
    if (isExcused && this.scope.excuseValue) this.excuse(faults);
    else if (!current || (level === 0 && current.isComplete)) addFaults(this.strays, faults);
    else addFaults(current.faults, faults);
  }

  /** Thrown for the whole source, since reading on would take as long as loading it. */
  private checkSize({ line }: Token): void {
    const place = { file: line.file, line: line.number };
    if ((this.current?.declarations.length ?? 0) > MAX_FIELDS)
      fail("LIMIT_EXCEEDED", `the record has more than ${MAX_FIELDS} fields`, { ...place, item: this.current?.name });
    checkCopiedItems(this.shared.copiedItems, place);
  }

  private add(entry: Entry, record: Outline): void {
    if (entry.kind === "condition") record.addCondition(entry);
    else if (entry.kind === "renames") record.renames.push(entry);
    else if (entry.kind === "item") withDetails(entry.place, () => this.addItem(entry, record));
  }

  private addItem(entry: Entry & { kind: "item" }, record: Outline): void {
    const { level, name, clauses, place } = entry;
    const parent = record.parentAt(level);
    if (parent?.clauses.model)
      fail(
        "INVALID_DECLARATION",
        `${parent.name} has ${MODEL_WORDS[parent.clauses.model.kind]}, so no item can be added under it`,
      );
    if (record.environment !== this.environment() && !record.warnings.some(({ rule }) => rule === "late-option")) {
      const message = "an option that is set inside a record applies from the next record on";
      record.warnings.push({ code: "SYNTAX", rule: "late-option", message, ...place });
    }
    const model = clauses.model && this.modelOf(clauses.model, entry);
    const lengthOf = (group: Declaration): number => this.earlier.measure(group).elementLength;
    const item = record.append(entry, model ? clausesAfter(clauses, model, lengthOf) : clauses, parent);
    record.last = item;
    if (model && clauses.model?.kind !== "like") {
      copySubordinates(item, model);
      this.shared.copiedItems += record.declarations.length - item.index - 1;
    }
    if (!clauses.typedef) return;
    if (item.index === 0 && name) this.shared.types.set(name.toUpperCase(), item);
    this.require("typedef", "TYPEDEF", entry);
    if (!name || (level !== 1 && level !== 77)) fail("INVALID_DECLARATION", "TYPEDEF needs a name at level 01 or 77");
  }

  private modelOf({ kind, names }: Model, entry: Entry): Declaration {
    const word = MODEL_WORDS[kind];
    this.require(kind, word, entry);
    const model = kind === "typedef" ? this.shared.types.get(names[0].toUpperCase()) : this.earlier.find(names);
    if (!model) fail("UNKNOWN_NAME", `no TYPEDEF ${names[0]} is declared before this`);
    if (this.isOpen(model)) fail("INVALID_DECLARATION", `${word} cannot name ${model.name}, which holds this item`);
    checkSound(model);
    return model;
  }

  /** IBM's other compilers have what Enterprise COBOL lacks, and store it alike, so `lenient` lets it pass. */
  private require(feature: Feature, what: string, { place, name }: Entry): void {
    const { rules } = this.environment();
    try {
      requireFeature(rules, feature, `${what} changes storage, and`);
    } catch (error) {
      const [fault] = faultsOf(error, { ...place, item: name });
      if (!rules.dialect.lenient) fail(fault.code, unlessLenient(fault), fault);
      if (!this.current?.warnings.some(({ rule }) => rule === fault.rule)) this.current?.warnings.push(fault);
    }
  }
}
