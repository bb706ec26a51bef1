// Finds where each value of a line of JSON starts and ends, by a tree of the keys that the reader has seen so far.

import { findStringEnd, findWordEnd, spellOut } from "./json-values";
import { BACKSLASH, QUOTE, Scan, SPACE, STOP, takeRow } from "./scan";

const LEAF: u32 = 0;
const IGNORED: u32 = 1;
const OBJECT: u32 = 2;
const ARRAY: u32 = 3;

/** Mirrors the words of bindings/kernel/columns/parse.ts. A value's cell is numbered by its row and its subscripts. */
@unmanaged
class JsonNode {
  kind: u32;
  /** A member's key, with its quotes, as the file spells it. */
  key: u32;
  keyLength: u32;
  /** The members of an object are in a ring. */
  next: u32;
  /** An object's first member, or an array's element; 0 if none has been seen. */
  inner: u32;
  /** A key with subscripts turns the number of its object's cell into that of its own. */
  multiplier: u32;
  addend: u32;
  /** Of an array. */
  max: u32;
  /** Where a value's start goes, or an array's length; and where a value's end goes. They are -1 until then. */
  starts: u32;
  ends: u32;
}

@unmanaged
class JsonType {
  /** What its lines start with, up to the end of the type's name. */
  prefix: u32;
  prefixLength: u32;
  root: u32;
  rows: u32;
}

const NULL_WORD: u32 = 0x6c6c756e;
const COMMA: u32 = 0x2c;
const COLON: u32 = 0x3a;
const OPEN_BRACE: u32 = 0x7b;
const CLOSE_BRACE: u32 = 0x7d;
const OPEN_BRACKET: u32 = 0x5b;
const CLOSE_BRACKET: u32 = 0x5d;

function skipSpaces(at: usize): usize {
  while (load<u8>(at) == SPACE) at++;
  return at;
}

/** No key holds a line feed, so this never looks more than a vector past the end of the text. */
function startsWith(at: usize, key: usize, length: u32): bool {
  for (let done: u32 = 0; done < length; done += 16) {
    const differs = i8x16.bitmask(i8x16.ne(v128.load(at + done), v128.load(key + done)));
    if (differs) return done + <u32>ctz(differs) >= length;
  }
  return true;
}

/** A value that is passed over is taken only if it is a word, or a string with no escape. */
function scanLeaf(base: usize, scan: Scan, node: JsonNode, at: usize, cell: u32): usize {
  const isString = load<u8>(at) == QUOTE;
  let start = at + u32(isString);
  let end = isString ? findStringEnd(start) : findWordEnd(start);
  let next = end + u32(isString);
  if (end == STOP) return STOP;
  if (isString && load<u8>(end) != QUOTE) {
    if (<u32>load<u8>(end) != BACKSLASH || node.kind == IGNORED) return STOP;
    const ends = spellOut(start, start + scan.mirror);
    if (ends == 0) return STOP;
    next = <usize>(ends >> 32);
    start += scan.mirror;
    end = <usize>ends;
  }
  if (node.kind == IGNORED) return next;
  if (load<i32>(base + node.starts + 4 * cell) >= 0) return STOP;
  store<i32>(base + node.starts + 4 * cell, <i32>(start - base));
  store<i32>(base + node.ends + 4 * cell, <i32>(end - base));
  return next;
}

function scanArray(base: usize, scan: Scan, node: JsonNode, at: usize, cell: u32): usize {
  if (load<u8>(at) != OPEN_BRACKET || load<i32>(base + node.starts + 4 * cell) >= 0) return STOP;
  let length: u32 = 0;
  if (load<u8>(at + 1) == CLOSE_BRACKET) at++;
  else {
    do {
      if (length == node.max) return STOP;
      at = scanValue(
        base,
        scan,
        changetype<JsonNode>(base + node.inner),
        skipSpaces(at + 1),
        cell * node.max + length++,
      );
      if (at == STOP) return STOP;
    } while (load<u8>(at) == COMMA);
  }
  store<u32>(base + node.starts + 4 * cell, length);
  return load<u8>(at) == CLOSE_BRACKET ? at + 1 : STOP;
}

/** From the brace or the comma before a member. Keys mostly come in one order, so the search starts after the last. */
function scanMembers(base: usize, scan: Scan, object: JsonNode, at: usize, cell: u32): usize {
  let expected = object.inner;
  if (expected == 0) return STOP;
  do {
    at = skipSpaces(at + 1);
    let member = changetype<JsonNode>(base + expected);
    while (!startsWith(at, base + member.key, member.keyLength)) {
      if (member.next == expected) return STOP;
      member = changetype<JsonNode>(base + member.next);
    }
    at += member.keyLength;
    if (load<u8>(at) != COLON) return STOP;
    at = scanValue(base, scan, member, skipSpaces(at + 1), cell * member.multiplier + member.addend);
    if (at == STOP) return STOP;
    expected = member.next;
  } while (load<u8>(at) == COMMA);
  return load<u8>(at) == CLOSE_BRACE ? at + 1 : STOP;
}

/** Returns where the value ends. Stops at unknown or repeated keys, and anything wrong. */
function scanValue(base: usize, scan: Scan, node: JsonNode, at: usize, cell: u32): usize {
  if (load<u32>(at) == NULL_WORD) return at + 4;
  if (node.kind == LEAF || node.kind == IGNORED) return scanLeaf(base, scan, node, at, cell);
  if (node.kind == ARRAY) return scanArray(base, scan, node, at, cell);
  return node.kind == OBJECT && load<u8>(at) == OPEN_BRACE ? scanMembers(base, scan, node, at, cell) : STOP;
}

/** A line is of the first type whose prefix it has. An empty prefix is that of a file of one type. */
function scanLine(base: usize, scan: Scan): bool {
  const start = base + scan.at;
  for (let index: u32 = 0; index < scan.entryCount; index++) {
    const type = changetype<JsonType>(base + scan.entries + index * offsetof<JsonType>());
    const isTagged = type.prefixLength > 0 && startsWith(start, base + type.prefix, type.prefixLength);
    if (!isTagged && scan.entryCount > 1) continue;
    const at = isTagged ? start + type.prefixLength : start;
    if (<u32>load<u8>(at) != (isTagged ? COMMA : OPEN_BRACE)) return false;
    const end = scanMembers(base, scan, changetype<JsonNode>(base + type.root), at, type.rows);
    if (end == STOP || !takeRow(base, scan, end, index)) return false;
    type.rows++;
    return true;
  }
  return false;
}

export function scanJson(base: usize, scan: Scan): void {
  while (scan.rows < scan.capacity) if (!scanLine(base, scan)) return;
}
