// The bytes that a record starts with, and those that an INITIALIZE or a CLEAR writes.

import { byteOf } from "../encoding/code-page.js";
import { ignoreWarning, type Warn, withDetails } from "../errors.js";
import type { ItemType } from "../items/descriptor.js";
import { declaredOf } from "../items/held.js";
import { isUniform } from "../kernel/operands.js";
import type { Constant } from "../rules/constants/constant.js";
import { defaultPattern, initialPattern, planFill } from "../rules/store/plan.js";
import { extentOf } from "./layout.js";
import { MaskedImage } from "./masked-image.js";
import { type Target, targetOf } from "./names.js";
import { endsRecord, isWithin, routeTo } from "./route.js";
import { itemsUnder, type Node, type Schema } from "./schema.js";
import { type Stroke, targetWithin } from "./strokes.js";
import { hasShrinkingElements, variableTablesOf } from "./variable-tables.js";

/** A category in INITIALIZE's TO VALUE and REPLACING phrases. */
export type Category =
  | "alphabetic"
  | "alphanumeric"
  | "alphanumeric-edited"
  | "dbcs"
  | "national"
  | "national-edited"
  | "numeric"
  | "numeric-edited"
  | "utf8";

export const CATEGORIES: readonly Category[] = [
  "alphabetic",
  "alphanumeric",
  "alphanumeric-edited",
  "dbcs",
  "national",
  "national-edited",
  "numeric",
  "numeric-edited",
  "utf8",
];

export interface Phrases {
  readonly withFiller?: boolean;
  readonly toValue?: readonly Category[];
  readonly replacing?: Readonly<Partial<Record<Category, Constant>>>;
  readonly toDefault?: boolean;
}

/** Visits the items that make up a node: not those that redefine or rename others, and not below where `visit` says no. */
function walk(node: Node, visit: (node: Node) => boolean): void {
  if (!visit(node)) return;
  for (const child of itemsUnder(node))
    if (child.field.redefines === undefined && !child.field.renames) walk(child, visit);
}

/** With `endsAtValue`, a group that has a VALUE counts as one. */
function leavesOf(top: Node, endsAtValue = false): Node[] {
  const leaves: Node[] = [];
  walk(top, (node) => (itemsUnder(node).length > 0 && !(endsAtValue && node.field.value)) || leaves.push(node) < 0);
  return leaves;
}

function isInitialized(node: Node | undefined): boolean {
  return node !== undefined && (node.field.initialized === true || isInitialized(node.parent));
}

/** Each redefinition that is longer than what it redefines, so that some bytes are its own. */
function overhangs(top: Node): { overlay: Node; redefined: Node }[] {
  const found: { overlay: Node; redefined: Node }[] = [];
  walk(top, (node) => {
    const children = itemsUnder(node);
    let [redefined] = children;
    for (const child of children) {
      if (child.field.redefines === undefined) redefined = child;
      else if (extentOf(child.field) > extentOf(redefined.field)) found.push({ overlay: child, redefined });
    }
    return true;
  });
  return found;
}

/** The byte that fills all of an item without a VALUE, if its type has one. */
function fillByteOf(item: Node): number | undefined {
  let hasValue = false;
  walk(item, ({ field }) => {
    hasValue ||= field.value !== undefined;
    return true;
  });
  const leaves = leavesOf(item);
  const isPlain = leaves.every(({ field }) => ["alphabetic", "alphanumeric", "zoned"].includes(field.type));
  if (hasValue || !isPlain) return undefined;
  const patterns = leaves.map(({ storage }) => defaultPattern(storage));
  const [[byte]] = patterns;
  return patterns.every((pattern) => isUniform(pattern) && pattern[0] === byte) ? byte : undefined;
}

/** The elementary items that get their types' defaults, in the order in which they do. */
function defaultedLeaves({ rules }: Schema, top: Node, isLoad: boolean): Node[] {
  if (isLoad) return leavesOf(top).filter((leaf) => rules.defaultByte === "type" || isInitialized(leaf));
  const leaves = [...overhangs(top).flatMap(({ overlay }) => leavesOf(overlay)), ...leavesOf(top)];
  if (rules.language !== "rpg") return leaves;
  // Where RPG subfields overlap, text goes first: digits are valid text, but blanks are no valid number.
  const isText = ({ field }: Node): boolean => field.type === "alphanumeric" && !field.varying;
  return [...leaves.filter(isText), ...leaves.filter((leaf) => !isText(leaf))];
}

function initialImage(schema: Schema, target: Target, isLoad: boolean): MaskedImage {
  const { rules, layout } = schema;
  const { node: top } = target;
  const masked = new MaskedImage(layout.length);
  const put = (node: Node, pattern: Uint8Array): void => masked.put({ target: targetWithin(target, node), pattern });
  const { defaultByte } = rules;
  const gapByte = rules.language === "rpg" ? byteOf(rules.page, " ") : 0;
  put(top, Uint8Array.of(isLoad && defaultByte !== "type" ? defaultByte : gapByte));
  if (isLoad && defaultByte === "type" && rules.quirks?.fillsLongerRedefinition) {
    for (const { overlay, redefined } of overhangs(top)) {
      const byte = fillByteOf(redefined);
      if (byte !== undefined) put(overlay, Uint8Array.of(byte));
    }
  }
  for (const leaf of defaultedLeaves(schema, top, isLoad)) put(leaf, defaultPattern(leaf.storage));
  walk(top, (node) => {
    const { value } = node.field;
    if (value) put(node, initialPattern(value, declaredOf(node.storage), ignoreWarning));
    return !value;
  });
  return masked;
}

const images = new WeakMap<Schema, Uint8Array[]>();

/** A whole record with every table at its greatest size: its VALUEs, and elsewhere its defaults or the default byte. */
export function recordImage(schema: Schema, isLoad: boolean): Uint8Array {
  const known = images.get(schema) ?? [];
  images.set(schema, known);
  known[Number(isLoad)] ??= initialImage(schema, targetOf(schema.root), isLoad).image;
  return known[Number(isLoad)];
}

/**
 * A receiving group that holds a counter has its greatest length, so every element of that table is initialized, unless
 * the unused ones have no room because something slides up behind them.
 */
function withFullTables(schema: Schema, target: Target): Target {
  const tables = variableTablesOf(schema);
  const hasRoom = (table: Node): boolean =>
    !tables.shrinking.has(table) || (endsRecord(table, schema) && !hasShrinkingElements(tables, table));
  const own = tables.list.filter(
    ({ node, counter }) => isWithin(node.parent, target.node) && isWithin(counter, target.node),
  );
  return { ...target, fullTables: new Set(own.map(({ node }) => node).filter(hasRoom)) };
}

/** The target's part of the initial image. An overlay has none, and starts from its own items. */
export function initialStrokes(schema: Schema, named: Target, isLoad: boolean): Stroke[] {
  const target = withFullTables(schema, named);
  const { node: top } = target;
  const firstElement = targetOf(
    top,
    top.tables.map(() => 1),
  );
  const hasOwnImage = top.isOverlay && !top.field.renames;
  const image = hasOwnImage ? initialImage(schema, firstElement, isLoad).image : recordImage(schema, isLoad);
  const strokeOn = (field: Target): Stroke => {
    // A part starts inside its item, in whichever element the subscripts chose.
    const start = field.node.field.offset + field.offset - targetOf(field.node, field.subscripts).offset;
    return { target: field, pattern: image.subarray(start, start + field.storage.descriptor.length) };
  };
  const { shrinking } = variableTablesOf(schema);
  const holdsSliding = (node: Node): boolean =>
    !node.field.value && node.children.some((child) => shrinking.has(child));
  if (target.storage !== top.storage || !holdsSliding(top)) return [strokeOn(target)];
  const strokes = routeTo(schema, target, "receiver").group?.isGreatest ? [strokeOn(target)] : [];
  const visit = (node: Node): void => {
    const isOverhang = overhanging.has(node);
    if (node.field.renames || (node.field.redefines !== undefined && !isOverhang)) return;
    if (holdsSliding(node)) node.children.forEach(visit);
    else strokes.push(strokeOn(targetWithin(target, node)));
  };
  const overhanging = new Set(overhangs(top).map(({ overlay }) => overlay));
  top.children.forEach(visit);
  return strokes;
}

function categoryOf(type: ItemType): Category | undefined {
  if (["zoned", "packed", "binary", "float", "external-float"].includes(type)) return "numeric";
  return type === "group" ? "alphanumeric" : CATEGORIES.find((category) => category === type);
}

/** What INITIALIZE writes in one item: its VALUE, else its replacement, else its default, as the phrases ask. */
function patternByPhrases({ node, storage }: Target, phrases: Phrases, warn: Warn): Uint8Array | undefined {
  const { withFiller, toValue, replacing, toDefault } = phrases;
  const { descriptor, rules } = storage;
  const { filler, value, level } = node.field;
  const isIndex = descriptor.type === "index";
  const category = isIndex && rules.quirks?.initializesIndexes ? "numeric" : categoryOf(descriptor.type);
  // A record that is one unnamed item is what the statement names, so it is not passed over.
  const isPassedOver = !category || (filler && !withFiller && level !== 1 && descriptor.type !== "group");
  if (isPassedOver && rules.language !== "rpg") return undefined;
  const isWhole = storage === node.storage;
  const takesValue = category && toValue && (toValue.includes(category) || rules.quirks?.initializesToAnyValue);
  if (value && isWhole && takesValue) return initialPattern(value, storage, ignoreWarning);
  const replacement = category && replacing?.[category];
  if (replacement) {
    const receiver = isIndex ? { ...storage, descriptor: { ...descriptor, type: "binary" as const } } : storage;
    return planFill(replacement, receiver, false, warn).pattern;
  }
  return toDefault || (!toValue && !replacing) ? defaultPattern(storage) : undefined;
}

/** What INITIALIZE or CLEAR writes. */
export function initializeStrokes(schema: Schema, named: Target, phrases: Phrases, warn: Warn): Stroke[] {
  const whole = withFullTables(schema, named);
  const takesAnyValue = phrases.toValue !== undefined && schema.rules.quirks?.initializesToAnyValue === true;
  const isWhole = whole.storage === whole.node.storage;
  const leaves = isWhole ? leavesOf(whole.node, takesAnyValue) : [whole.node];
  return leaves.flatMap((leaf) => {
    const target = targetWithin(whole, leaf);
    const item = leaf.field.name;
    const pattern = withDetails({ item }, () =>
      patternByPhrases(target, phrases, (warning) => warn({ ...warning, item })),
    );
    return pattern ? [{ target, pattern }] : [];
  });
}
