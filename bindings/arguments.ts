// Checks for what callers pass in. JavaScript callers have no type checker, and a misspelt option that is ignored
// would change bytes silently.

import { fail } from "./errors.js";

function describeValue(value: unknown): string {
  if (typeof value === "string") return JSON.stringify(value.length > 60 ? `${value.slice(0, 60)}...` : value);
  if (typeof value === "object" && value !== null) return `an object (${value.constructor?.name ?? "plain"})`;
  return typeof value === "function" ? "a function" : String(value);
}

export function isObject(value: unknown): value is Record<string, unknown> {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

export function refuseArgument(name: string, expected: string, value: unknown): never {
  const option = /^options\.([\w.]+)/.exec(name)?.[1];
  const details = option ? { advice: [{ [option]: null }] } : {};
  return fail("INVALID_ARGUMENT", `${name} must be ${expected}, not ${describeValue(value)}`, details);
}

/** Checks one value and returns it; `name` says in the error where it came from. */
export type Check<Value> = (value: unknown, name: string) => Value;

export function checkInteger(value: unknown, name: string, min = 0, max = Number.MAX_SAFE_INTEGER): number {
  if (typeof value === "number" && Number.isInteger(value) && value >= min && value <= max) return value;
  const range = max === Number.MAX_SAFE_INTEGER ? `of at least ${min}` : `from ${min} to ${max}`;
  return refuseArgument(name, `a whole number ${range}`, value);
}

export function checkString(value: unknown, name: string): string {
  return typeof value === "string" ? value : refuseArgument(name, "a string", value);
}

export function checkBoolean(value: unknown, name: string): boolean {
  return typeof value === "boolean" ? value : refuseArgument(name, "true or false", value);
}

export function checkFunction<Callback>(value: unknown, name: string): Callback {
  return typeof value === "function" ? (value as Callback) : refuseArgument(name, "a function", value);
}

/** Looks at the tag as well, because an array from another realm (a test runner's sandbox) fails `instanceof`. */
function hasType(value: unknown, type: { readonly name: string }): boolean {
  return ArrayBuffer.isView(value) && (value as Uint8Array)[Symbol.toStringTag] === type.name;
}

export function isBytes(value: unknown): value is Uint8Array {
  return value instanceof Uint8Array || hasType(value, Uint8Array);
}

export function checkBytes(value: unknown, name: string): Uint8Array {
  return isBytes(value) ? value : refuseArgument(name, "a Uint8Array or a Buffer", value);
}

/** The first `length` elements of the caller's array, or a new array if there is none. */
export function outputArray<Output extends Uint8Array | Int8Array | Uint32Array>(
  given: unknown,
  type: { new (length: number): Output; readonly name: string },
  length: number,
  name = "into",
): Output {
  if (given === undefined) return new type(length);
  if (!hasType(given, type)) refuseArgument(name, `a ${type.name}`, given);
  const array = given as Output;
  if (array.length < length) fail("OUT_OF_RANGE", `${name} has ${array.length} elements, but ${length} are needed`);
  return array.length === length ? array : (array.subarray(0, length) as Output);
}

export function integerIn(min: number, max: number): Check<number> {
  return (value, name) => checkInteger(value, name, min, max);
}

export function oneOf<const Choice>(...choices: readonly Choice[]): Check<Choice> {
  return (value, name) =>
    choices.includes(value as Choice) ? (value as Choice) : refuseArgument(name, `one of ${choices.join(", ")}`, value);
}

export function listOf<Element>(check: Check<Element>): Check<Element[]> {
  return (value, name) =>
    Array.isArray(value)
      ? Array.from(value, (element, index) => check(element, `${name}[${index}]`))
      : refuseArgument(name, "an array", value);
}

export type Checks<Shape> = { readonly [Key in keyof Shape]-?: Check<Shape[Key]> };

/** Checks an object key by key and returns a copy. Unknown keys are refused, and undefined ones dropped. */
export function checkShape<Shape>(
  value: unknown,
  name: string,
  checks: Checks<Shape>,
  required: readonly (keyof Shape & string)[] = [],
): Shape {
  if (!isObject(value) || ArrayBuffer.isView(value)) refuseArgument(name, "an object", value);
  const copy: Record<string, unknown> = {};
  for (const key of Object.keys(value)) {
    if (!Object.hasOwn(checks, key)) {
      fail("INVALID_ARGUMENT", `${name} has no key ${describeValue(key)}${suggestion(key, Object.keys(checks))}`);
    }
    if (value[key] !== undefined) copy[key] = checks[key as keyof Shape](value[key], `${name}.${key}`);
  }
  for (const key of required) if (!(key in copy)) fail("INVALID_ARGUMENT", `${name}.${key} is missing`);
  return copy as Shape;
}

/** Those of the options that these checks are for. */
export function pickOptions<Shape>(options: object, checks: Checks<Shape>): Shape {
  return Object.fromEntries(
    Object.entries(options).filter(([key, value]) => key in checks && value !== undefined),
  ) as Shape;
}

/** For a key that is checked where it is used. */
export function checkedLater<Value>(value: unknown): Value {
  return value as Value;
}

export function deepFreeze<Value>(value: Value): Value {
  if (typeof value === "object" && value !== null && !Object.isFrozen(value)) {
    for (const part of Object.values(value)) deepFreeze(part);
    Object.freeze(value);
  }
  return value;
}

/** "; did you mean X?" for the nearest candidate, or nothing if none is close. */
export function suggestion(name: string, candidates: Iterable<string>): string {
  const plain = (text: string): string => text.slice(0, 64).toUpperCase().replace(/[-_]/g, "");
  const wanted = plain(name);
  let least = wanted.length;
  let nearest: string | undefined;
  for (const candidate of candidates) {
    const known = plain(candidate);
    // A third of the letters may differ: further than that, the nearest name is no more likely than any other.
    const allowed = Math.min(least - 1, Math.max(1, Math.floor(Math.max(wanted.length, known.length) / 3)));
    if (Math.abs(known.length - wanted.length) > allowed) continue;
    const distance = editDistance(wanted, known);
    if (distance <= allowed) [nearest, least] = [candidate, distance];
  }
  return nearest === undefined ? "" : `; did you mean ${nearest}?`;
}

/** The letters to add, drop, change or swap with a neighbour. */
function editDistance(left: string, right: string): number {
  let older: number[] = [];
  let row = Array.from({ length: right.length + 1 }, (_, index) => index);
  for (let i = 0; i < left.length; i++) {
    const next = [i + 1];
    for (let j = 0; j < right.length; j++) {
      const isSwap = i > 0 && j > 0 && left[i] === right[j - 1] && left[i - 1] === right[j];
      const unswapped = Math.min(next[j] + 1, row[j + 1] + 1, row[j] + Number(left[i] !== right[j]));
      next.push(isSwap ? Math.min(unswapped, older[j - 1] + 1) : unswapped);
    }
    [older, row] = [row, next];
  }
  return row[right.length];
}
