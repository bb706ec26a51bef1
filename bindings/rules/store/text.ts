// Puts text into an item's character positions: cutting, repeating, padding and inserting.

import { encodeToFit, joinBytes } from "../../encoding/charset.js";
import { wordBytes } from "../../encoding/decimal.js";
import { charsetOf, type Storage } from "../../items/storage.js";
import { repeated, replicate } from "../../kernel/single/repeat.js";
import { type Content, characterOf, UTF8_HIGH_VALUE_ENDS } from "../constants/figurative.js";
import { isFigurative, type NonnumericSender } from "../constants/sender.js";
import { insertionsOf } from "./editing.js";

export function padOf(storage: Storage): Uint8Array {
  return storage.charset.encode(characterOf("space", storage.textClass, storage.rules) as string);
}

export function encodeContent(content: Content, storage: Storage): Uint8Array {
  return typeof content === "string" ? storage.charset.encode(content) : content;
}

/** A sender's content in the item's class. Bytes of another class are converted, except for a group. */
export function contentFor(sender: NonnumericSender, storage: Storage): Content {
  const { textClass, rules, page } = storage;
  if (sender.kind === "figurative") return characterOf(sender.name, textClass, rules);
  if (sender.class === textClass) return sender.content;
  const own = charsetOf(sender.class, page, rules.littleEndianNational);
  const { content } = sender;
  if (storage.descriptor.type === "group" && textClass === "alphanumeric") {
    return typeof content === "string" ? own.encode(content) : content;
  }
  // An RPG character field in UTF-8 takes a hexadecimal literal's bytes as they are.
  const keepsBytes = rules.language === "rpg" && sender.class === "alphanumeric" && textClass === "utf8";
  return typeof content === "string" || keepsBytes ? content : own.decode(content);
}

/** As many whole characters as the item holds, from the start of the content or from its end. */
export function cutToFit(content: Content, storage: Storage, keepEnd = false, size = storage.size): Uint8Array {
  if (typeof content !== "string")
    return keepEnd ? content.subarray(Math.max(0, content.length - size)) : content.subarray(0, size);
  const { characters } = storage.descriptor;
  if (!characters) return encodeToFit(content, storage.charset, size, keepEnd);
  const kept = keepEnd ? [...content].slice(-characters) : [...content].slice(0, characters);
  return encodeToFit(kept.join(""), storage.charset, size, keepEnd);
}

export function isTooLong(content: Content, storage: Storage): boolean {
  return cutToFit(content, storage).length < encodeContent(content, storage).length;
}

/** The content aligned and padded with spaces. A varying field gets its prefix. */
export function alignText(content: Content, storage: Storage, justified = false): Uint8Array {
  const { prefix, size, charset, descriptor, littleEndianPrefix = false } = storage;
  const kept = cutToFit(content, storage, justified);
  const image = new Uint8Array(prefix + size);
  replicate(image, prefix, size, padOf(storage));
  const spare = descriptor.characters ? descriptor.characters - [...charset.decode(kept)].length : size - kept.length;
  image.set(kept, prefix + (justified ? spare : 0));
  if (prefix) image.set(wordBytes(BigInt(Math.floor(kept.length / charset.unit)), prefix, littleEndianPrefix));
  return image;
}

/**
 * A figurative constant beside an item is repeated on the right and cut to the item's size. This is the pattern to
 * repeat, which is short unless characters differ in size.
 */
export function repeatText(sender: NonnumericSender, storage: Storage): Uint8Array {
  const content = contentFor(sender, storage);
  if (typeof content !== "string") return content;
  const { charset, size, descriptor } = storage;
  const count = [...content].length;
  const period = charset.encode(content);
  const hasEvenCharacters = period.length === count * charset.unit;
  const fillsEveryByte = !descriptor.characters || content === " ";
  if (hasEvenCharacters && fillsEveryByte) return period;
  const isHighValue = isFigurative(sender, "high-value") && !descriptor.characters;
  const text = isHighValue
    ? content.repeat(size >> 2) + UTF8_HIGH_VALUE_ENDS[size & 3]
    : content.repeat(Math.ceil(size / count));
  return alignText(text, storage).subarray(storage.prefix);
}

/** Spreads the start of `pattern`, repeated, over an edited item's data positions, and inserts B, 0 and /. */
export function insertInto(pattern: Uint8Array, storage: Storage): Uint8Array {
  if (!storage.picture) return pattern;
  const { unit } = storage.charset;
  const data = repeated(pattern, storage.size);
  let next = 0;
  return joinBytes(
    insertionsOf(storage.picture).map((inserted) => {
      if (inserted) return inserted === " " ? padOf(storage) : storage.charset.encode(inserted);
      next += unit;
      return data.subarray(next - unit, next);
    }),
  );
}

/** The bytes of an item that take data: all of them, less those that an edited picture inserts. */
export function dataSize({ picture, size, charset }: Storage): number {
  return picture ? insertionsOf(picture).filter((inserted) => !inserted).length * charset.unit : size;
}
