// The lexer for COBOL and RPG words, literals and punctuation, and a cursor for the parsers to walk them with.

import { type Diagnostic, type ErrorCode, FigurativeError, fail, type Place } from "../errors.js";

const MAX_LITERAL = 65535;

export interface Line {
  readonly file?: string;
  readonly number: number;
  readonly text: string;
}

/** Text to be read as one line. Each piece says where a stretch of it, from `start` on, stands in the source. */
export interface JoinedLine {
  text: string;
  readonly pieces: { readonly start: number; readonly line: Line; readonly column: number }[];
}

export interface Token {
  /** A "stop" ends an entry or a statement. A "fault" is raised only if a parser gets to it. */
  readonly kind: "word" | "literal" | "symbol" | "stop" | "fault" | "end";
  /** For a literal, its content. */
  readonly text: string;
  /** The text of a word or a symbol in upper case; a literal's prefix, such as X. */
  readonly key: string;
  /** Space or a line break comes before it. */
  readonly spaced: boolean;
  readonly line: Line;
  readonly column: number;
  readonly faults?: readonly Diagnostic[];
}

/** Takes tokens one by one. */
export type Emit = (token: Token) => void;

/** The character that ends an entry. A period does so only before a space, a semicolon anywhere. */
type Stop = "." | ";";

export function placeAt({ file, number, text }: Line, column: number): Place {
  // Cut, so that a warning saved with a layout stays small whatever the line.
  return { file, line: number, column, sourceLine: column < 400 ? text.slice(0, 512) : undefined };
}

export function placeOf({ line, column }: Token): Place {
  return placeAt(line, column);
}

export function faultToken(line: Line, column: number, code: ErrorCode, message: string): Token {
  return {
    kind: "fault",
    text: "",
    key: "",
    spaced: true,
    line,
    column,
    faults: [{ code, message, ...placeAt(line, column) }],
  };
}

export function joinedLine(line: Line, from = 0, to?: number): JoinedLine {
  return { text: line.text.slice(from, to), pieces: [{ start: 0, line, column: from + 1 }] };
}

export function appendTo(joined: JoinedLine, line: Line, from: number, to?: number): void {
  joined.pieces.push({ start: joined.text.length, line, column: from + 1 });
  joined.text += line.text.slice(from, to);
}

const SYMBOLS = "():&=<>,;";
const TWO_CHARACTER_SYMBOLS = ["==", "<=", ">=", "<>"];
const LITERAL_PREFIX = /^(\*ALL[GUX]?|[NGUB]?X?|[ZHDTL])$/;
/** Printable ASCII that may end a word, as character codes. All that is not above the space ends one too. */
const PUNCTUATION = /* @__PURE__ */ Uint8Array.from({ length: 128 }, (_, code) =>
  Number(`${SYMBOLS}."'`.includes(String.fromCharCode(code))),
);

function isBlank(text: string, at: number): boolean {
  return at >= text.length || text.charCodeAt(at) <= 0x20;
}

function isStop(text: string, at: number, stop: Stop): boolean {
  return text[at] === stop && (stop === ";" || isBlank(text, at + 1) || text.startsWith("==", at + 1));
}

/** A comma or semicolon before a space only separates words. */
function isSeparator(text: string, at: number, stop: Stop): boolean {
  if (isBlank(text, at)) return true;
  return (text[at] === "," || text[at] === ";") && text[at] !== stop && isBlank(text, at + 1);
}

function wordEnd(text: string, start: number, stop: Stop): number {
  for (let at = start; at < text.length; at++) {
    const code = text.charCodeAt(at);
    if (code <= 0x20) return at;
    if (code < 128 && PUNCTUATION[code] && (text[at] !== "." || isStop(text, at, stop))) return at;
  }
  return text.length;
}

/** Most words are in upper case already, and looking costs less than converting. */
function upperCase(word: string): string {
  for (let at = 0; at < word.length; at++) if (word.charCodeAt(at) > 0x60) return word.toUpperCase();
  return word;
}

/** No more than the tokens in a stretch of COBOL text, and several times quicker to count. */
export function leastTokensIn(text: string, from: number, to: number): number {
  const end = Math.min(to, text.length);
  let count = 0;
  let isInWord = false;
  for (let at = from; at < end; at++) {
    const code = text.charCodeAt(at);
    if (code >= 128 || !PUNCTUATION[code]) {
      if (code > 0x20 && !isInWord) count++;
      isInWord = code > 0x20;
      continue;
    }
    const mark = text[at];
    if (mark === ">" && text[at - 1] === "*") return count - 1;
    const isQuote = mark === '"' || mark === "'";
    if (isQuote) at = closingQuote(text, at);
    if (at < 0) return count;
    if (isQuote ? !isInWord : "()".includes(mark) || isStop(text, at, ".")) count++;
    // What is not counted here joins the words around it.
    isInWord = isQuote || (isInWord && !"()".includes(mark));
  }
  return count;
}

/** The index of the quote that closes a literal, or -1. A doubled quote stands for one. */
function closingQuote(text: string, open: number): number {
  let at = text.indexOf(text[open], open + 1);
  while (at >= 0 && text[at + 1] === text[open]) at = text.indexOf(text[open], at + 2);
  return at;
}

function literalFault(line: Line, column: number, isClosed: boolean): Token {
  if (isClosed)
    return faultToken(line, column, "LIMIT_EXCEEDED", `the literal is longer than ${MAX_LITERAL} characters`);
  return faultToken(
    line,
    column,
    "SYNTAX",
    "the literal is not closed; add its quote, or continue it on the next line",
  );
}

/** Gives the tokens to `emit` one by one, so that a long text is never held as tokens. */
export function forEachToken({ text, pieces }: JoinedLine, stop: Stop, emit: Emit): void {
  let piece = 0;
  let spaced = true;
  for (let at = 0; at < text.length; ) {
    if (isSeparator(text, at, stop)) {
      spaced = true;
      at++;
      continue;
    }
    while (piece + 1 < pieces.length && pieces[piece + 1].start <= at) piece++;
    const { line } = pieces[piece];
    const column = pieces[piece].column + at - pieces[piece].start;
    let end = wordEnd(text, at, stop);
    let kind: Token["kind"] = "word";
    let content = text.slice(at, end);
    let key = upperCase(content);
    const quote = text.charAt(end);
    if ((quote === '"' || quote === "'") && LITERAL_PREFIX.test(key)) {
      const close = closingQuote(text, end);
      if (close < 0 || close - end > MAX_LITERAL) {
        emit(literalFault(line, column, close >= 0));
        return;
      }
      kind = "literal";
      content = text.slice(end + 1, close).replaceAll(quote + quote, quote);
      end = close + 1;
    } else if (end === at) {
      kind = isStop(text, at, stop) ? "stop" : "symbol";
      const isPair = "=<>".includes(text[at]) && TWO_CHARACTER_SYMBOLS.includes(text.slice(at, at + 2));
      end += isPair ? 2 : 1;
      key = content = text.slice(at, end);
    }
    emit({ kind, text: content, key, spaced, line, column });
    spaced = false;
    at = end;
  }
}

export function tokenize(joined: JoinedLine, stop: Stop, tokens: Token[] = []): Token[] {
  forEachToken(joined, stop, (token) => tokens.push(token));
  return tokens;
}

/** The columns that a token takes. */
function widthOf({ kind, text, key }: Token): number {
  return kind === "literal" ? key.length + text.length + 2 : text.length;
}

function describe({ kind, text }: Token): string {
  if (kind === "end") return "the end";
  return kind === "literal" ? "a literal" : `"${text.slice(0, 40)}"`;
}

export class Cursor {
  index = 0;
  private readonly end: Token;

  /** `line` is where the end is reported if there are no tokens. */
  constructor(
    public tokens: readonly Token[],
    line: Line = { number: 1, text: "" },
  ) {
    const last = tokens.at(-1);
    const column = last ? last.column + widthOf(last) : 1;
    this.end = { kind: "end", text: "", key: "", spaced: true, line: last?.line ?? line, column };
  }

  /** For a short text given to the API, such as a constant or a condition. */
  static over(text: string): Cursor {
    const line = { number: 1, text: text.replace(/[\t\r\n]/g, " ") };
    return new Cursor(tokenize({ ...joinedLine(line), text }, "."), line);
  }

  peek(ahead = 0): Token {
    return this.tokens[this.index + ahead] ?? this.end;
  }

  get isDone(): boolean {
    return this.index >= this.tokens.length;
  }

  next(): Token {
    const token = this.peek();
    if (token.faults) throw new FigurativeError(token.faults);
    this.index++;
    return token;
  }

  /** The word or symbol that stands `ahead` tokens on, in upper case, or "" for a literal. */
  key(ahead = 0): string {
    const token = this.peek(ahead);
    return token.kind === "literal" ? "" : token.key;
  }

  at(...keys: string[]): boolean {
    return keys.includes(this.key());
  }

  /** Takes the next token if it is one of `keys`. */
  accept(...keys: string[]): string | undefined {
    return this.at(...keys) ? this.next().key : undefined;
  }

  /** Takes each of these optional words, in order, if it is there. */
  skip(...keys: string[]): void {
    for (const key of keys) if (this.key() === key) this.next();
  }

  expect(...keys: string[]): string {
    return this.accept(...keys) ?? this.expected(keys.join(" or "));
  }

  expectEnd(): void {
    if (!this.isDone) this.expected("the end");
  }

  /** Takes the tokens that follow each other with no space, as one text, until `stopsAt` one. */
  glued(stopsAt: (token: Token) => boolean = () => false): string {
    let text = this.next().text;
    for (
      let token = this.peek();
      !token.spaced && token.kind !== "stop" && token.kind !== "literal" && !stopsAt(token);
      token = this.peek()
    ) {
      text += this.next().text;
    }
    return text;
  }

  expected(what: string): never {
    const token = this.peek();
    if (token.faults) throw new FigurativeError(token.faults);
    const hint = /[\u2018-\u201f]/.test(token.text) ? "; replace the typographic quotes by ' or \"" : "";
    return fail("SYNTAX", `expected ${what}, but found ${describe(token)}${hint}`, placeOf(token));
  }
}
