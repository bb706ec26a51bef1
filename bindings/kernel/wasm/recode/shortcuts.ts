// Finds the stretches of steps that as a rule change no byte, which `copyUsual` of assembly/recode/numbers.ts checks at once.

import type { DecimalStep, Step } from "../../recode.js";

/** A way past the `steps` that follow it. */
export interface Shortcut {
  readonly kind: "shortcut";
  readonly from: number;
  readonly to: number;
  readonly steps: number;
  readonly limits: Uint8Array;
}

/** One unusual field costs all the steps of its shortcut, so a shortcut is short. */
const MOST_SHORTCUT_BYTES = 64;
const ANY_BYTE = [0xff, 0] as const;
const DIGITS = [0x99, 1] as const;
/** The bits for a low nibble, with the signs that each allows. */
const SIGN_BITS = [
  [2, [0xc, 0xd]],
  [8, [0xd, 0xf]],
  [4, [0xf]],
] as const;

/** The greatest value of a byte, and the bit for its low nibble. */
type Limit = readonly [greatest: number, bit: number];

function signLimit({ signs }: DecimalStep): Limit | undefined {
  const stays = (nibble: number): boolean => {
    for (let byte = nibble; byte <= 0x9f; byte += 16) if (signs[byte] !== byte) return false;
    return true;
  };
  const [bit] = SIGN_BITS.find(([, nibbles]) => nibbles.every(stays)) ?? [];
  return bit && [0x9f, bit];
}

/** One for each byte. Nothing for a step that cannot be part of a shortcut. */
function limitsOf(step: Step): Limit[] | undefined {
  if (step.kind === "copy" && !step.watched && step.from <= MOST_SHORTCUT_BYTES)
    return new Array(step.from).fill(ANY_BYTE);
  const sign = step.kind === "decimal" && step.isPacked && signLimit(step);
  return sign ? [...new Array(step.from - 1).fill(DIGITS), sign] : undefined;
}

function shortcutOf(bytes: readonly Limit[], steps: number): Shortcut {
  const vectors = Math.ceil(bytes.length / 16);
  const limits = new Uint8Array(32 * vectors);
  for (let at = 0; at < 16 * vectors; at++) {
    const place = at + 16 * (at >> 4);
    [limits[place], limits[place + 16]] = bytes[at] ?? ANY_BYTE;
  }
  return { kind: "shortcut", from: bytes.length, to: bytes.length, steps, limits };
}

/** The same steps, with a shortcut before each stretch that gains by one. */
export function withShortcuts(steps: readonly Step[]): (Step | Shortcut)[] {
  const all: (Step | Shortcut)[] = [];
  let stretch: Step[] = [];
  let bytes: Limit[] = [];
  const close = (): void => {
    if (stretch.some(({ kind }) => kind === "decimal")) all.push(shortcutOf(bytes, stretch.length));
    all.push(...stretch);
    stretch = [];
    bytes = [];
  };
  for (const step of steps) {
    const own = limitsOf(step);
    if (!own || bytes.length + own.length > MOST_SHORTCUT_BYTES) close();
    (own ? stretch : all).push(step);
    bytes.push(...(own ?? []));
  }
  close();
  return all;
}
