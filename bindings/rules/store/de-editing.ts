// De-editing: the value that a numeric-edited or external floating-point item shows, by a plan made of its picture.

import type { Decimal } from "../../encoding/decimal.js";
import type { Picture } from "../../items/picture.js";
import type { Storage } from "../../items/storage.js";
import { BAD_SIGN, NEGATIVE } from "../../kernel/kernel.js";
import {
  DIGITS,
  deEdit,
  type EditedPlan,
  NEGATIVE_EXPONENT,
  NUMVAL_ALPHABET,
  type NumvalPlan,
  spelledDigits,
  type WrittenPlan,
} from "../../kernel/single/de-edit.js";
import { automatonOf, type Choice, NONZERO_DIGIT } from "./de-editing-automaton.js";
import { symbolsOf, symbolText } from "./editing.js";
import { editedText, wholeNumber } from "./numbers.js";

/** What is known of the characters so far, beside NEGATIVE and NEGATIVE_EXPONENT. */
const HAS_DIGIT = 0x100;
const CAN_FLOAT = 0x200;

const MINUS_TEXTS: Readonly<Record<string, string>> = { "+": "-", "-": "-", c: "CR", d: "DB" };

/** A symbol that takes positions. */
interface Cell {
  readonly symbol: string;
  /** What it shows in a positive number, where it shows no digit. */
  readonly shown: string;
  readonly takesDigit: boolean;
  readonly startsFloat: boolean;
  readonly isBeforePoint: boolean;
  readonly isInExponent: boolean;
}

function cellsOf(picture: Picture, decimalComma: boolean): Cell[] {
  const symbols = symbolsOf(picture);
  const point = `${symbols}.`.search(/[.VP]/);
  const firstFloating = picture.floating ? symbols.indexOf(picture.floating) : -1;
  const exponent = `${symbols}E`.indexOf("E");
  const cells = Array.from(symbols, (symbol, index) => ({
    symbol,
    shown: symbolText(symbol, false, picture, decimalComma),
    takesDigit: index !== firstFloating && (symbol === picture.floating || "9Z*".includes(symbol)),
    startsFloat: index === firstFloating,
    isBeforePoint: index < point,
    isInExponent: index > exponent,
  }));
  return cells.filter(({ shown }) => shown !== "");
}

/** Each position must hold what its symbol can put there. Leading zeros need not be suppressed. The first choice wins. */
function choicesAt(cell: Cell, before: number, { floating, currency, runs }: Picture): Choice[] {
  const { symbol, shown, takesDigit, startsFloat } = cell;
  const state = startsFloat ? before | CAN_FLOAT : before;
  const choices: Choice[] = [];
  const allow = (texts: readonly string[], after: number): void => {
    for (const text of texts) if (!choices.some((choice) => choice.text === text)) choices.push({ text, after });
  };
  if (takesDigit) allow(["0", NONZERO_DIGIT], state | HAS_DIGIT);
  if (cell.isBeforePoint && !(state & HAS_DIGIT) && (symbol === floating || "Z*B0/,".includes(symbol))) {
    if (state & CAN_FLOAT) allow([floating === "$" ? currency : "+"], state ^ CAN_FLOAT);
    if (state & CAN_FLOAT && floating !== "$") allow(["-"], (state ^ CAN_FLOAT) | NEGATIVE);
    allow(runs.some((run) => run.symbol === "*") ? ["*", " "] : [" "], state);
  }
  if (takesDigit || startsFloat) return choices;
  if (symbol in MINUS_TEXTS) allow([MINUS_TEXTS[symbol]], state | (cell.isInExponent ? NEGATIVE_EXPONENT : NEGATIVE));
  allow("+-".includes(symbol) ? ["+", " "] : [shown], state);
  return choices;
}

function writtenPlan({ size, charset, page, rules }: Storage, alphabet: string, foldsCase = false): WrittenPlan {
  const { unit } = charset;
  const classes = Uint8Array.from({ length: 256 }, (_, byte) => {
    const character = unit === 1 ? page.characters[byte] : String.fromCharCode(byte);
    const index = alphabet.indexOf(foldsCase && character <= "z" ? character.toUpperCase() : character);
    return index < 0 ? alphabet.length : index;
  });
  return { positions: size / unit, unit, littleEndian: rules.littleEndianNational, alphabet, classes };
}

function makePlan(storage: Storage, zero: string): EditedPlan {
  const picture = storage.picture as Picture;
  const cells = cellsOf(picture, storage.rules.decimalComma);
  const { alphabet, rows, start } = automatonOf({
    cellCount: cells.length,
    choicesAt: (index, state) => choicesAt(cells[index], state, picture),
    resultOf: (state) => (state & HAS_DIGIT ? state & (NEGATIVE | NEGATIVE_EXPONENT) : BAD_SIGN),
    // Zero as a MOVE edits it, and as VALUE ZERO leaves it.
    zeros: [zero, DIGITS[0].repeat(picture.positions)],
  });
  // A floating currency sign of several characters stands before every digit, so those have fixed places too.
  const places: number[] = [];
  let position = 0;
  for (const { shown, takesDigit } of cells) {
    if (takesDigit) places.push(position);
    position += takesDigit ? 1 : shown.length;
  }
  return { ...writtenPlan(storage, alphabet), places, rows, start };
}

const plansByItem = /* @__PURE__ */ new WeakMap<Storage, EditedPlan>();
/** A record's many like fields share one plan. */
const plansByForm = /* @__PURE__ */ new WeakMap<Storage["rules"], Map<string, EditedPlan>>();

export function deEditingPlan(storage: Storage): EditedPlan {
  let plan = plansByItem.get(storage);
  if (plan) return plan;
  const { descriptor, rules, page, size } = storage;
  const zero = editedText(wholeNumber(0n), storage);
  const key = `${descriptor.picture} ${page.name} ${size} ${zero}`;
  const known = plansByForm.get(rules) ?? new Map<string, EditedPlan>();
  plan = known.get(key) ?? makePlan(storage, zero);
  plansByForm.set(rules, known.set(key, plan));
  plansByItem.set(storage, plan);
  return plan;
}

/** For an item that the option `as` reads as a number. Keep what it returns. */
export function numvalPlanOf(storage: Storage): NumvalPlan | undefined {
  const { numval, rules } = storage;
  if (!numval) return undefined;
  const { precision, scale, impliedScale } = numval;
  const alphabet = rules.decimalComma ? NUMVAL_ALPHABET.replace(".", ",") : NUMVAL_ALPHABET;
  return { ...writtenPlan(storage, alphabet, true), precision, scale, impliedScale };
}

/** Nothing if the item at `offset` shows no number. Blanks are zero only where the picture shows zero so. */
export function editedValue(storage: Storage, bytes: Uint8Array, offset: number): Decimal | undefined {
  const plan = deEditingPlan(storage);
  const digits = new Uint8Array(plan.places.length);
  const signs = deEdit(bytes, offset, plan, digits, digits.length);
  if (signs & BAD_SIGN) return undefined;
  const mantissa = BigInt(spelledDigits(digits, 0, storage.digits));
  const exponent = Number(spelledDigits(digits, storage.digits, digits.length));
  const scale = storage.scale + (signs & NEGATIVE_EXPONENT ? exponent : -exponent);
  return { unscaled: signs & NEGATIVE ? -mantissa : mantissa, scale };
}
