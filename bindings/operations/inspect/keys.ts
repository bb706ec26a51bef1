// The fields that may tell one type of record from another, and the conditions that test them.

import { toHex } from "../../encoding/charset.js";
import { byteModelOf } from "../../framing/checks/byte-model.js";
import { approximate, decimalText, exactDigits } from "../../kernel/single/read-number.js";
import { displayName, isKnownName } from "../../layout/names.js";
import type { Node, Schema } from "../../layout/schema.js";

const MOST_KEY_BYTES = 20;
/** So many characters at the start of a text may be a code by themselves. */
const MOST_PREFIX = 3;

export interface Key {
  readonly schema: Schema;
  readonly node: Node;
  readonly offset: number;
  /** Less than the field's, if the key is its first characters. */
  readonly length: number;
  /** How unlikely it is beforehand. */
  readonly bits: number;
}

function keysOfField(schema: Schema, node: Node): Key[] {
  const { field, storage } = node;
  const isText = field.type.startsWith("alpha") && storage.prefix === 0 && !storage.as;
  if (!isText && !(storage.integer && !field.filler && !storage.as)) return [];
  const isNamedSo = /TYP|KIND|SEG|CODE|IND|FLAG/i.test(field.name) || field.conditions || field.value;
  const bits =
    (isNamedSo ? 0 : 3) + (field.filler ? 4 : 0) + (node.isOverlay ? 2 : 0) + Math.log2(1 + field.offset) / 4;
  const key = { schema, node, offset: field.offset, length: field.length, bits };
  const prefixes = Array.from({ length: isText ? Math.min(MOST_PREFIX, field.length - 1) : 0 }, (_, index) => {
    return { ...key, length: index + 1, bits: bits + 5 + index };
  });
  return field.length <= MOST_KEY_BYTES ? [key, ...prefixes] : prefixes;
}

/** Those that are in the same place in every record, the likeliest first, and each place once. */
export function keysOf(schemas: readonly Schema[]): Key[] {
  const keys = schemas.flatMap((schema) => {
    const end = schema.rules.odoSlide ? schema.nodes.find(({ counter }) => counter)?.field.offset : undefined;
    const leaves = schema.nodes.filter(
      ({ children, tables, field }) =>
        children.length + tables.length === 0 && field.offset < (end ?? field.offset + 1),
    );
    return leaves.flatMap((node) => keysOfField(schema, node));
  });
  const places = new Set<string>();
  return keys
    .sort((left, right) => left.bits - right.bits)
    .filter(({ offset, length }) => places.size < places.add(`${offset} ${length}`).size);
}

/** As a condition has it. Nothing if the record lacks it, or has no number in it. A line is padded with spaces. */
export function literalAt(
  { node: { storage }, offset, length }: Key,
  bytes: Uint8Array,
  isLine = false,
): string | undefined {
  if (bytes.length < offset + length && !(isLine && !storage.integer)) return undefined;
  if (storage.integer) {
    const { format } = storage.integer;
    const value = approximate(bytes, offset, format);
    return Number.isNaN(value)
      ? undefined
      : decimalText(exactDigits(bytes, offset, format, value), value < 0, storage.scale);
  }
  const end = Math.min(bytes.length, offset + length);
  const text = byteModelOf(storage.page).charactersOf(bytes, offset, end).replace(/ +$/, "");
  // These characters are the same in all the pages of a family.
  return /^[\w .*+/:<>=?%&-]*$/.test(text) ? `'${text || " "}'` : `X'${toHex(bytes.subarray(offset, end))}'`;
}

/** The field that is in the key's place in another level 01, or in a group. */
export function ownKey(key: Key, schema: Schema, within?: Node): Node | undefined {
  const { offset, length, type } = key.node.field;
  const isAlike = ({ field }: Node): boolean =>
    field.offset === offset && field.length === length && field.type === type;
  const isIn = (node: Node | undefined): boolean =>
    !within || node === within || (node !== undefined && isIn(node.parent));
  return schema.nodes.find((node) => isAlike(node) && node.tables.length === 0 && isIn(node));
}

/** As it is named in a condition for a record of `schema`. */
export function keyName(key: Key, schema: Schema = key.schema): string {
  const own = schema === key.schema ? key.node : ownKey(key, schema);
  const [node, home] = own ? [own, schema] : [key.node, key.schema];
  if (node.field.filler) return `${schema.layout.name}(${key.offset + 1}:${key.length})`;
  const qualifier = home !== schema && isKnownName(schema, node.field.name) ? ` OF ${home.layout.name}` : "";
  return displayName(home, node) + qualifier + (key.length < node.field.length ? `(1:${key.length})` : "");
}

export function conditionFor(key: Key, schema: Schema, literals: readonly string[], isNegated = false): string {
  const name = keyName(key, schema);
  return literals
    .map((literal) => `${name} ${isNegated ? "NOT =" : "="} ${literal}`)
    .join(isNegated ? " AND " : " OR ");
}

function wordsOf(name: string): string[] {
  return name
    .toUpperCase()
    .split(/[-_]/)
    .filter((word) => word.length > 2);
}

/** How much the names speak for an item where the key has this value: a level 88 like it, or its initial. */
export function nameBits({ node }: Key, literal: string, item: Node, rivals: readonly Node[]): number {
  const text = literal.replace(/^'|'$/g, "");
  const own = wordsOf(item.field.name).filter(
    (word) => !rivals.every(({ field }) => wordsOf(field.name).includes(word)),
  );
  const isNamed = node.field.conditions?.some(({ name, values }) => {
    const isOfValue = values.some(({ from }) => "text" in from && from.text.trimEnd() === text);
    return (
      isOfValue && wordsOf(name).some((word) => own.some((other) => word.startsWith(other) || other.startsWith(word)))
    );
  });
  return isNamed ? 8 : own.some((word) => word.startsWith(text)) ? 2 : 0;
}
