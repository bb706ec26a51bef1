// Takes one line of JSON apart, whatever is in it. It is the twin of assembly/columns/parse/json.ts.
//
// JSON.parse will not do, since it rounds each number to a double.

import { type ErrorCode, FigurativeError, fail, faultsOf } from "../../errors.js";
import { JSON_NODE } from "../../kernel/columns/parse.js";
import { isContinuation } from "../../kernel/columns/write/store.js";
import { TYPE_KEY } from "../column-names.js";
import { shown } from "../rows.js";
import type { JsonNode, JsonTree, ObjectNode } from "./tree.js";

/** Of a value that is passed over. The others nest no deeper than the layout. */
export const MAX_JSON_DEPTH = 64;

const [TAB, SPACE, QUOTE, COMMA, COLON, BACKSLASH] = [0x09, 0x20, 0x22, 0x2c, 0x3a, 0x5c];
const [OPEN_BRACKET, CLOSE_BRACKET, OPEN_BRACE, CLOSE_BRACE] = [0x5b, 0x5d, 0x7b, 0x7d];
const WORD_ENDS = [TAB, SPACE, COMMA, CLOSE_BRACKET, CLOSE_BRACE];
const WORD = /^(?:true|false|-?\d+(?:\.\d+)?(?:[eE][+-]?\d+)?)$/;
const MAX_WORD_BYTES = 1024;
/** "null", and "NaN", which Python writes for a value that pandas lacks. */
const NULL_WORDS = [
  [0x6e, 0x75, 0x6c, 0x6c],
  [0x4e, 0x61, 0x4e],
];

/** From 1, which character of its line is at `at`. */
export function columnAt(bytes: Uint8Array, lineStart: number, at: number): number {
  let column = 1;
  for (let before = lineStart; before < at; before++) if (!isContinuation(bytes[before])) column++;
  return column;
}

export class JsonLine {
  private at: number;
  private hasEscapes = false;

  constructor(
    private readonly bytes: Uint8Array,
    private readonly start: number,
    private readonly end: number,
    /** A string with escapes is spelt out this far behind its own bytes. */
    private readonly mirror: number,
    private readonly textAt: (start: number, end: number) => string,
  ) {
    this.at = start;
  }

  get isBlank(): boolean {
    this.at = this.start;
    return this.peek() === undefined;
  }

  /** The value of the key that names the line's type, wherever it stands. */
  typeName(): string | undefined {
    let name: string | undefined;
    this.eachOfRecord((key) => {
      if (key === TYPE_KEY && this.peek() === QUOTE) name = this.string();
      else this.skipValue(1);
    });
    return name;
  }

  /** Puts the line's values in row `row` of the tree's grid. Returns the type that it names, if any. */
  readInto(tree: JsonTree, row: number): string | undefined {
    let name: string | undefined;
    this.eachOfRecord((key, start, end) => {
      if (key === TYPE_KEY && this.peek() === QUOTE) name = this.string();
      else this.member(tree, tree.root, key, start, end, row);
    });
    return name;
  }

  private refuse(code: ErrorCode, message: string, at = this.at): never {
    return fail(code, message, { column: columnAt(this.bytes, this.start, at) });
  }

  private expected(what: string): never {
    const rest = new TextDecoder().decode(this.bytes.slice(this.at, Math.min(this.end, this.at + 20)));
    return this.refuse(
      "SYNTAX",
      `${what} is expected, but ${rest ? `the line goes on with ${shown(rest)}` : "the line ends"}`,
    );
  }

  /** The next byte that is no space. */
  private peek(): number | undefined {
    while (this.at < this.end && (this.bytes[this.at] === SPACE || this.bytes[this.at] === TAB)) this.at++;
    return this.at < this.end ? this.bytes[this.at] : undefined;
  }

  private takes(byte: number): boolean {
    if (this.peek() !== byte) return false;
    this.at++;
    return true;
  }

  private eachOfRecord(visit: (key: string, start: number, end: number) => void): void {
    this.at = this.start;
    const isSpread = (): boolean => this.takes(OPEN_BRACE) && this.peek() === undefined;
    if (this.peek() === OPEN_BRACKET || isSpread()) {
      this.refuse(
        "SYNTAX",
        "JSON Lines has one whole object on each line; give it that form, as jq -c does",
        this.start,
      );
    }
    this.at = this.start;
    this.eachMember(visit);
    if (this.peek() !== undefined) this.expected("the end of the line");
  }

  private eachMember(visit: (key: string, start: number, end: number) => void): void {
    if (!this.takes(OPEN_BRACE)) this.expected("an object");
    if (this.takes(CLOSE_BRACE)) return;
    do {
      if (this.peek() !== QUOTE) this.expected("a key in double quotes");
      const start = this.at;
      const key = this.string();
      const end = this.at;
      if (!this.takes(COLON)) this.expected("a colon");
      visit(key, start, end);
    } while (this.takes(COMMA));
    if (!this.takes(CLOSE_BRACE)) this.expected("a comma or a closing brace");
  }

  /** Returns how many there are. */
  private eachElement(visit: (index: number) => void): number {
    if (this.takes(CLOSE_BRACKET)) return 0;
    let count = 0;
    do visit(count++);
    while (this.takes(COMMA));
    if (!this.takes(CLOSE_BRACKET)) this.expected("a comma or a closing bracket");
    return count;
  }

  private passString(): void {
    const start = this.at++;
    this.hasEscapes = false;
    for (; this.bytes[this.at] !== QUOTE; this.at++) {
      if (this.at >= this.end) this.refuse("SYNTAX", "a quote opens a string and none closes it", start);
      if (this.bytes[this.at] < SPACE) this.refuse("SYNTAX", "a control character in a string must be escaped");
      if (this.bytes[this.at] !== BACKSLASH) continue;
      this.hasEscapes = true;
      if (this.at + 1 < this.end) this.at++;
    }
    this.at++;
  }

  private string(): string {
    const start = this.at;
    this.passString();
    return this.hasEscapes ? this.unescaped(start) : this.textAt(start + 1, this.at - 1);
  }

  private unescaped(start: number): string {
    const spelled = this.textAt(start, this.at);
    try {
      const text: string = JSON.parse(spelled);
      if (!/\p{Cs}/u.test(text)) return text;
    } catch {
      this.refuse("SYNTAX", "the string has a backslash that starts no escape", start);
    }
    return this.refuse("SYNTAX", "the string has half of a surrogate pair", start);
  }

  /** A number, true or false. */
  private passWord(): void {
    let end = this.at;
    while (end < this.end && end - this.at < MAX_WORD_BYTES && !WORD_ENDS.includes(this.bytes[end])) end++;
    if (!WORD.test(String.fromCharCode(...this.bytes.subarray(this.at, end)))) this.expected("a value");
    this.at = end;
  }

  private takesNull(): boolean {
    this.peek();
    const word = NULL_WORDS.find((bytes) => bytes.every((byte, index) => this.bytes[this.at + index] === byte));
    this.at += word?.length ?? 0;
    return word !== undefined;
  }

  private skipValue(depth: number): void {
    if (depth > MAX_JSON_DEPTH) this.refuse("LIMIT_EXCEEDED", `values are nested more than ${MAX_JSON_DEPTH} deep`);
    if (this.takesNull()) return;
    if (this.peek() === QUOTE) this.passString();
    else if (this.peek() === OPEN_BRACE) this.eachMember(() => this.skipValue(depth + 1));
    else if (this.takes(OPEN_BRACKET)) this.eachElement(() => this.skipValue(depth + 1));
    else this.passWord();
  }

  private member(tree: JsonTree, object: ObjectNode, key: string, start: number, end: number, cell: number): void {
    let node = object.members.get(key);
    try {
      node ??= tree.memberOf(object, key, this.bytes.subarray(start, end));
    } catch (error) {
      throw new FigurativeError(faultsOf(error, { column: columnAt(this.bytes, this.start, start) }));
    }
    this.value(tree, node, cell * node.words[JSON_NODE.multiplier] + node.words[JSON_NODE.addend]);
  }

  private value(tree: JsonTree, node: JsonNode, cell: number): void {
    if (this.takesNull()) return;
    if (node.kind === "ignored") this.skipValue(1);
    else if (node.kind === "leaf") this.leaf(node, cell);
    else if (node.kind === "array") this.array(tree, node, cell);
    else if (this.peek() !== OPEN_BRACE) this.refuse("INVALID_VALUE", `${node.name} is a group, and takes an object`);
    else this.eachMember((key, start, end) => this.member(tree, node, key, start, end, cell));
  }

  private refuseRepeat({ name }: JsonNode): never {
    return this.refuse("AMBIGUOUS_NAME", `${name} is given twice`);
  }

  private array(tree: JsonTree, node: JsonNode & { kind: "array" }, cell: number): void {
    const { lengths, max, element, name } = node;
    if (lengths[cell] >= 0) this.refuseRepeat(node);
    if (!this.takes(OPEN_BRACKET)) this.refuse("INVALID_VALUE", `${name} is a table, and takes an array`);
    lengths[cell] = this.eachElement((index) =>
      index < max ? this.value(tree, element, cell * max + index) : this.skipValue(1),
    );
  }

  private leaf(node: JsonNode & { kind: "leaf" }, cell: number): void {
    const { starts, ends } = node.cells;
    if (starts[cell] >= 0) this.refuseRepeat(node);
    const first = this.peek();
    if (first === OPEN_BRACE || first === OPEN_BRACKET) {
      this.refuse("INVALID_VALUE", `${node.name} is an elementary item, and takes no object or array`);
    }
    const start = this.at;
    const quotes = Number(first === QUOTE);
    if (quotes) this.passString();
    else this.passWord();
    starts[cell] = start + quotes;
    ends[cell] = this.at - quotes;
    if (!quotes || !this.hasEscapes) return;
    const text = new TextEncoder().encode(this.unescaped(start));
    // Only text that was taken for Windows-1252 can grow.
    if (text.length > this.at - start) this.refuse("SOURCE_ENCODING", "the string is not UTF-8", start);
    starts[cell] = start + this.mirror;
    ends[cell] = starts[cell] + text.length;
    this.bytes.set(text, starts[cell]);
  }
}
