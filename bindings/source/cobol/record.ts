// From a record's outline to its layout: the rules that span entries, such as DEPENDING ON, RENAMES and where a VALUE may stand.

import { suggestion } from "../../arguments.js";
import { type Rules, tolerate } from "../../dialects/rules.js";
import { type Diagnostic, fail, faultsOf, ignoreWarning } from "../../errors.js";
import { storageOf } from "../../items/storage.js";
import { assemble } from "../../layout/draft.js";
import type { Layout } from "../../layout/layout.js";
import { isQualifiedBy } from "../../layout/names.js";
import { endOf } from "../../layout/placement.js";
import { initialPattern } from "../../rules/store/plan.js";
import { lineage, type Outline, type RenamesEntry } from "./outline.js";
import { type Item, newItem, PlacedItems } from "./placed-items.js";

const COUNTER_TYPES = ["zoned", "packed", "binary"];
const NOT_DISPLAY = ["packed", "binary", "float", "pointer", "index", "national", "dbcs", "utf8"];

/** What an item under a group with a VALUE has, and must not have. */
function barredUnderValue({ clauses, descriptor }: Item, group: Item, rules: Rules): string | undefined {
  if (clauses.value) return "VALUE";
  if (clauses.justified) return "JUSTIFIED";
  if (clauses.sync) return "SYNCHRONIZED";
  const takesAnyUsage = rules.groupValueOverAnyUsage || group.clauses.groupUsage !== undefined;
  return NOT_DISPLAY.includes(descriptor.type) && !takesAnyUsage ? "a USAGE other than DISPLAY" : undefined;
}

function allUnder(group: Item): Item[] {
  return group.children.flatMap((child) => [child, ...allUnder(child)]);
}

class RecordChecker {
  private readonly rules: Rules;
  private byName?: Map<string, Item[]>;

  constructor(
    private readonly placed: PlacedItems,
    private readonly outline: Outline,
  ) {
    this.rules = outline.environment.rules;
  }

  check(): void {
    const { placed } = this;
    let isAfterVariableTable = false;
    for (const item of placed.items) {
      const isInVariableTable = lineage(item).some(({ clauses }) => clauses.occurs?.dependingOn);
      placed.attempt(item, () => this.checkOverlay(item));
      placed.attempt(item, () => this.linkCounter(item));
      placed.attempt(item, () => this.checkUnderGroupValue(item));
      placed.attempt(item, () => this.checkValuePlace(item, isAfterVariableTable && !isInVariableTable));
      isAfterVariableTable ||= isInVariableTable;
    }
    for (const entry of this.outline.renames)
      placed.attempt({ place: entry.place, declared: { name: entry.name ?? "FILLER" } }, () => this.addRenames(entry));
  }

  private get names(): Map<string, Item[]> {
    if (this.byName) return this.byName;
    this.byName = new Map();
    for (const item of this.placed.items.filter(({ declared }) => !declared.filler)) {
      const key = item.declared.name.toUpperCase();
      if (!this.byName.get(key)?.push(item)) this.byName.set(key, [item]);
    }
    return this.byName;
  }

  /** The item with this name and these qualifiers, if there is one under `group` or, with none, in the record. */
  private find([name, ...qualifiers]: readonly string[], group?: Item): Item | undefined {
    const key = name.toUpperCase();
    const named = group
      ? allUnder(group).filter((item) => item.declared.name.toUpperCase() === key)
      : this.names.get(key);
    const namesAbove = (item: Item): string[] => lineage(item.parent).map(({ declared }) => declared.name);
    const found = (named ?? []).filter((item) => isQualifiedBy(namesAbove(item), qualifiers));
    if (found.length > 1) fail("AMBIGUOUS_NAME", `${name} names ${found.length} items; qualify it with OF`);
    return found[0];
  }

  private warn(rule: string, message: string): void {
    this.placed.warnings.push({ code: "INVALID_DECLARATION", rule, message });
  }

  private letPass(rule: string, message: string): void {
    tolerate(this.rules, (warning) => this.placed.warnings.push(warning), { code: "INVALID_VALUE", rule, message });
  }

  private checkOverlay(item: Item): void {
    const isSound = this.placed.faults.length + this.placed.lastFaults.length === 0;
    if (item.redefined && endOf(item) > endOf(item.redefined) && isSound)
      this.warn("redefines-larger", `it is longer than ${item.declared.redefines}, so later items move down`);
  }

  private linkCounter(item: Item): void {
    const names = item.clauses.occurs?.dependingOn;
    if (!names || !item.occurs) return;
    // A table that came with a type depends on the counter that came with it.
    const copy = lineage(item.parent).find(({ clauses }) => clauses.model);
    const counter = (copy && this.find(names, copy)) ?? this.find(names);
    const outerTables = lineage(item.parent).filter(({ occurs }) => occurs);
    const isInteger = counter && COUNTER_TYPES.includes(counter.descriptor.type) && !counter.descriptor.scale;
    const isOutside = lineage(counter).every((above) => !above.occurs || outerTables.includes(above));
    if (isInteger && isOutside) item.occurs.counter = counter;
    else {
      const cause = counter ? "is not an integer item outside the table" : "is not in this record";
      this.warn("depending-on", `${names[0]} ${cause}, so the table is taken to be always full`);
    }
  }

  private checkUnderGroupValue(item: Item): void {
    const group = lineage(item.parent).find(({ declared }) => declared.value);
    if (!group) return;
    // An item's own VALUE wins over those that came with its type.
    if (group.clauses.model && item.clauses.value) {
      item.declared.value = undefined;
      return;
    }
    const barred = barredUnderValue(item, group, this.rules);
    if (barred)
      this.letPass("value-group", `${group.declared.name} has a VALUE, so no item under it can have ${barred}`);
  }

  private checkValuePlace(item: Item, isVariablyLocated: boolean): void {
    if (!item.declared.value) return;
    const above = lineage(item);
    const shared = above.find(({ clauses }) => clauses.redefines !== undefined || clauses.external);
    if (!shared) {
      if (isVariablyLocated)
        this.letPass("value-after-depending-on", "an item after an OCCURS DEPENDING ON table cannot have a VALUE");
      return;
    }
    const isKept = !shared.clauses.external && this.servesInitialize(item);
    if (!isKept) item.declared.value = undefined;
    const cameWithType = above.some(({ clauses }) => clauses.model);
    const clause = shared.clauses.external ? "EXTERNAL" : "REDEFINES";
    const effect = isKept ? "an effect only where INITIALIZE names the redefining item" : "no effect; remove it";
    if (!cameWithType) this.letPass(`value-${clause.toLowerCase()}`, `a VALUE in or under ${clause} has ${effect}`);
  }

  /** Whether the compiler keeps the VALUE of an item that is never loaded with it. A faulty one is dropped all the same. */
  private servesInitialize({ declared: { value }, descriptor, length }: Item): boolean {
    const { rules } = this.outline.environment;
    if (!value || !rules.quirks?.initializesToAnyValue) return false;
    try {
      initialPattern(value, storageOf({ ...descriptor, length }, rules), ignoreWarning);
      return true;
    } catch (error) {
      faultsOf(error);
      return false;
    }
  }

  private renamed(names: readonly string[]): Item {
    const item = this.find(names);
    return item ?? fail("UNKNOWN_NAME", `the record has no item ${names[0]}${suggestion(names[0], this.names.keys())}`);
  }

  private addRenames(entry: RenamesEntry): void {
    const first = this.renamed(entry.from);
    const last = entry.thru ? this.renamed(entry.thru) : first;
    const isInOrder = last.offset >= first.offset && endOf(last) >= endOf(first);
    const isInTable = [...lineage(first), ...lineage(last)].some(({ occurs }) => occurs);
    if (!isInOrder || isInTable) {
      const message = "RENAMES takes items outside tables, the second ending after the first";
      fail("INVALID_DECLARATION", message, { rule: "renames" });
    }
    const { top } = this.placed;
    const parent = top[0].declared.level === 1 && top[0].children.length > 0 ? top[0] : undefined;
    const item = newItem({ ...entry, clauses: {} }, parent);
    if (!entry.thru) item.descriptor = first.descriptor;
    item.offset = first.offset;
    item.length = endOf(last) - first.offset;
    item.declared.renames = true;
    (parent?.children ?? top).push(item);
  }
}

/** `sourceWarnings` are about the source as a whole. */
export function buildRecord(outline: Outline, sourceWarnings: readonly Diagnostic[]): Layout {
  const placed = new PlacedItems(outline);
  placed.update();
  new RecordChecker(placed, outline).check();
  // An entry that could not be read leaves a hole, which would make its neighbours seem wrong too.
  const isUnsound = ({ rule }: Diagnostic): boolean =>
    outline.faults.length > 0 && ["no-picture", "no-implied-picture", "redefines"].includes(rule ?? "");
  const faults = [...placed.faults, ...placed.lastFaults].filter((fault) => !isUnsound(fault));
  const record = {
    name: outline.name,
    length: placed.length,
    drafts: placed.top,
    faults: [...outline.faults, ...faults],
    warnings: [...sourceWarnings, ...outline.warnings, ...placed.warnings],
  };
  return assemble(record, outline.environment.rules);
}
