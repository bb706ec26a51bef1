// What a run of bytes costs in bits, as text or as bytes of no known kind. The likelier the bytes, the fewer the bits.

import { byteOf, type CodePage } from "../../encoding/code-page.js";

// Kinds of characters. GAP is a space after a space, and START stands before a text.
const [UPPER, LOWER, DIGIT, SPACE, GAP, MARK, RARE, CONTROL, START] = [0, 1, 2, 3, 4, 5, 6, 7, 8];
const KINDS = 9;
/** For a byte that is the same as the two before it. */
const RUN_BITS = 0.3;
/** To tell a character from the others of its kind. */
const CHARACTER_BITS = [4.5, 4.5, 3.32, 0, 0, 3.5, 6.5, 5];

/** Words and numbers go on as they began. Text seldom starts with a space, or has two in a row before its end. */
function stepBits(from: number, to: number): number {
  if (to === CONTROL) return 6;
  if (to === GAP) return 6;
  if (from === START) return to === SPACE ? 7 : to <= DIGIT ? 1.5 : 4;
  if (from === to) return to <= DIGIT ? 0.45 : 2;
  if (from === LOWER && to === UPPER) return 4.5;
  return (from === UPPER && to === LOWER) || from === SPACE ? 1.6 : 3;
}

function kindOf(byte: number, { characters, isEbcdic }: CodePage, space: number): number {
  const character = characters[byte];
  // Text may hold tabs and shift codes.
  if (character === "\t" || (isEbcdic && (byte === 0x0e || byte === 0x0f))) return RARE;
  if (byte < space || byte === (isEbcdic ? 0xff : 0x7f)) return CONTROL;
  const kind = [/[A-Z]/, /[a-z]/, /\d/, / /].findIndex((pattern) => pattern.test(character));
  if (kind >= 0) return kind;
  return ".,-/:'()&+*_#$".includes(character) ? MARK : RARE;
}

export class ByteModel {
  readonly space: number;
  /** Of the text that was last weighed: whether it has a control byte, and where its padding starts. */
  hasControl = false;
  textEnd = 0;
  private readonly kinds: Uint8Array;
  private readonly steps = Float32Array.from({ length: KINDS * KINDS }, (_, at) => {
    return stepBits(Math.floor(at / KINDS), at % KINDS) + (CHARACTER_BITS[at % KINDS] ?? 0);
  });

  constructor(readonly page: CodePage) {
    this.space = byteOf(page, " ");
    this.kinds = Uint8Array.from({ length: 256 }, (_, byte) => kindOf(byte, page, this.space));
  }

  /** Text that starts at the left, and is padded with spaces or LOW-VALUES. */
  textBits(bytes: Uint8Array, start: number, end: number): number {
    const { kinds, steps, space } = this;
    let bits = 0;
    let last = end;
    for (; last > start && (bytes[last - 1] === space || bytes[last - 1] === 0); last--)
      if (last < end && bytes[last - 1] !== bytes[last]) bits += 6;
    bits += last === end ? Math.min(1, 0.3 * (end - start)) : last === start ? 2.5 : 1.5 + Math.log2(end - start - 1);
    let seen = 0;
    for (let at = start, before = START; at < last; at++) {
      let kind = kinds[bytes[at]];
      if (kind === SPACE && (before === SPACE || before === GAP)) kind = GAP;
      const isRun = at > start + 1 && bytes[at] === bytes[at - 1] && bytes[at] === bytes[at - 2];
      bits += isRun ? RUN_BITS : steps[KINDS * before + kind];
      seen |= 1 << kind;
      before = kind;
    }
    this.hasControl = (seen & (1 << CONTROL)) !== 0;
    this.textEnd = last;
    return bits;
  }

  /** Any bytes at all, of which runs and 00 are likelier. */
  rawBits(bytes: Uint8Array, start: number, end: number): number {
    let bits = 0;
    for (let at = start; at < end; ) {
      const first = at;
      while (at < end && bytes[at] === bytes[first]) at++;
      bits += bytes[first] === 0 ? 3 : 8.3;
      if (at === first + 1) continue;
      const isPadding = bytes[first] === 0 || bytes[first] === this.space;
      bits += isPadding ? 2 + Math.log2(at - first) : 5 + RUN_BITS * (at - first);
    }
    return bits;
  }

  /** Text or not. */
  anyBits(bytes: Uint8Array, start: number, end: number): number {
    const bits = this.textBits(bytes, start, end);
    return this.hasControl ? Math.min(bits, this.rawBits(bytes, start, end) + 1) : bits;
  }

  /** Bytes that no named field explains are likely to be blank, so each that is not costs `extra` bits more. */
  spareBits(bytes: Uint8Array, start: number, end: number, extra = 2): number {
    return start < end ? this.anyBits(bytes, start, end) + extra * (this.textEnd - start) : 0;
  }

  /** Each byte as the character that it is by itself. */
  charactersOf(bytes: Uint8Array, start: number, end: number): string {
    let text = "";
    for (let at = start; at < end; at++) text += this.page.characters[bytes[at]];
    return text;
  }
}

const models = /* @__PURE__ */ new WeakMap<CodePage, ByteModel>();

export function byteModelOf(page: CodePage): ByteModel {
  const model = models.get(page) ?? new ByteModel(page);
  models.set(page, model);
  return model;
}
