// What the kernels of a converting MOVE are given, and what they say of each value.

import type { ValueBuffers } from "./columns/read.js";

/** What a value that is stored has lost: digits or characters. 0 is nothing, and these may be ORed. */
export const LOW_DIGITS = 1;
export const HIGH_DIGITS = 2;
export const SIGN = 4;
export const CHARACTERS = 1;
/** From here on, why a value is not stored. One that is LEFT_OVER is for the rules to move. */
export const NOT_DIGITS = 8;
export const NO_VALUE = 9;
export const LEFT_OVER = 10;
export const UNSELECTED = 11;

/** For a receiver that cuts nothing off on that side. */
export const ANY_PLACES = 0x7fff;

export interface NumberReceiver {
  readonly kind: "number";
  /** Its places before the point and behind it. Either may be negative, for Ps. */
  readonly whole: number;
  readonly scale: number;
  /** The loss of a value below zero: 0, SIGN or LEFT_OVER. */
  readonly negative: number;
  /** The sender is text, and must be digits alone. */
  readonly isText: boolean;
}

export const BYTES = 0;
export const CODE_POINTS = 1;
export const UTF_16_UNITS = 2;

export interface TextReceiver {
  readonly kind: "text";
  readonly room: number;
  /** What `room` counts. */
  readonly measure: number;
  readonly justified: boolean;
  /** The sender is a number, whose sign is dropped. */
  readonly isNumber: boolean;
  /** The loss where what is cut off is not all ASCII: CHARACTERS or LEFT_OVER. */
  readonly foreign: number;
}

/** UTF-8 as a reading kernel has left it, and what is made of it. All of it lies in that kernel's workspace. */
export interface MovedValues extends ValueBuffers {
  readonly selected: Uint8Array;
  readonly starts: Int32Array;
  readonly ends: Int32Array;
  readonly losses: Uint8Array;
}

/** Cuts the first `count` values in place, and returns all their losses, ORed. */
export type Fitter = (values: MovedValues, count: number, receiver: NumberReceiver | TextReceiver) => number;
