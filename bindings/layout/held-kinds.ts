// Which fields each kind of the option `as` fits, and the item that it makes of them.

import { type DateTimeFormat, holdsDate } from "../encoding/dates.js";
import type { Descriptor, ItemType } from "../items/descriptor.js";
import { dateFieldOf, type Held, type HeldKind } from "../items/held.js";
import { isNumeric } from "../items/storage.js";
import { extentOf } from "./layout.js";
import type { Node } from "./schema.js";

/** A kind as the user gave it. */
export interface WantedKind {
  readonly kind: HeldKind;
  readonly format?: DateTimeFormat;
}

/** What the field then is, or why the kind does not fit it. */
type Fit = Held | string;

const PLAIN_TEXT: readonly ItemType[] = ["alphabetic", "alphanumeric", "national", "dbcs", "utf8"];

/** The elementary items that make up a field, without those that redefine them. */
function itemsOf(node: Node): Node[] {
  if (node.children.length === 0) return [node];
  return node.children.filter(({ field }) => field.redefines === undefined && !field.renames).flatMap(itemsOf);
}

function holdsCharacters({ storage }: Node): boolean {
  const { type } = storage.descriptor;
  return type === "zoned" || (!isNumeric(storage) && type !== "pointer");
}

/** The field's bytes as plain text, if they are all characters of one class and code page. */
function charactersOf(node: Node, length = node.field.length): Descriptor | undefined {
  const items = itemsOf(node);
  const { textClass, page, descriptor } = items[0].storage;
  const isAlike = ({ storage }: Node): boolean => storage.textClass === textClass && storage.page === page;
  if (!items.every((item) => holdsCharacters(item) && isAlike(item) && item.storage.prefix === 0)) return undefined;
  return { type: textClass, length, codePage: descriptor.codePage, collated: descriptor.collated };
}

/** Whether `text` makes one value of all its elements. A table of numbers or times stays a list. */
export function isTableOfCharacters({ field, children }: Node): boolean {
  return field.occurs !== undefined && !field.varying && (children.length > 0 || PLAIN_TEXT.includes(field.type));
}

function asBytes({ field: { length, varying } }: Node): Fit {
  return varying ? { kind: "bytes" } : { kind: "bytes", item: { type: "alphanumeric", length, collated: false } };
}

function asText(node: Node): Fit {
  const { field, storage } = node;
  const kind = "text";
  if (storage.float) return "it is a float, which has no digits of its own";
  const isTable = isTableOfCharacters(node);
  const isOnlyDigits = field.type === "zoned" && !field.signed;
  const isText = PLAIN_TEXT.includes(field.type) || field.type === "pointer";
  if (!isTable && (isText || (storage.integer && !isOnlyDigits))) return { kind };
  const item = charactersOf(node, isTable ? extentOf(field) : field.length);
  return item ? { kind, item } : "it holds more than characters of one kind; try bytes";
}

function asNumber({ field, storage }: Node): Fit {
  const isText = (field.type === "alphanumeric" || field.type === "alphabetic") && !field.varying;
  const fits = field.type === "zoned" || field.type === "numeric-edited" || isText;
  if (fits && storage.textClass === "alphanumeric") return { kind: "number" };
  return `it is ${field.type}, and a number is read from single-byte text, digits or an edited number`;
}

function asVarchar({ field, children }: Node): Fit {
  if (field.varying) return { kind: "varchar" };
  const [count, text, ...others] = children.filter((child) => child.field.redefines === undefined);
  const varying = count?.field.length;
  const isCount = count?.field.type === "binary" && count.storage.scale === 0 && !count.field.occurs;
  const characters = text && !text.field.characters && charactersOf(text, extentOf(text.field));
  const isPair = isCount && characters && others.length === 0 && varying + characters.length === field.length;
  if (!isPair || (varying !== 2 && varying !== 4)) {
    return "it is no group of a binary length, of 2 or 4 bytes, and then a text";
  }
  const littleEndianPrefix = count.field.byteOrder === "little" || undefined;
  return { kind: "varchar", item: { ...characters, length: field.length, varying }, littleEndianPrefix };
}

function asDate(node: Node, format: DateTimeFormat): Fit {
  const { storage } = node;
  const { template } = format;
  if (storage.dateTime) return `it is a ${storage.dateTime.type} already`;
  if (storage.integer) {
    if (storage.scale !== 0) return "it is no whole number";
    if (/[^a-z]/.test(template)) return "it is a number, which has no separators";
    if (storage.digits < template.length) return `it has ${storage.digits} digits, not ${template.length}`;
    return holdsDate(format, dateFieldOf(storage)) ? { kind: "date", template } : "it is too long for a date";
  }
  const item = charactersOf(node);
  if (item?.type !== "alphanumeric") return "a date is read from a whole number or from single-byte text";
  if (holdsDate(format, dateFieldOf(storage))) return { kind: "date", item, template };
  return item.length < template.length
    ? `it has ${item.length} characters, not ${template.length}`
    : "it is too long for a date";
}

export function fitOf(node: Node, { kind, format }: WantedKind): Fit {
  if (format) return asDate(node, format);
  if (kind === "bytes") return asBytes(node);
  if (kind === "text") return asText(node);
  return kind === "number" ? asNumber(node) : asVarchar(node);
}
