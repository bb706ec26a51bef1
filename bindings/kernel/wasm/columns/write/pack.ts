// Each kind of field as the class of assembly/columns/write/ that mirrors it.

import {
  type BytesField,
  type DateField,
  type EditedField,
  longCharacterMarks,
  type NumberField,
  SHORTEST,
  type StoredField,
  type TextField,
} from "../../../columns/write/fields.js";
import { FRACTION_PLACE } from "../../../date-plan.js";
import { BINARY, PACKED } from "../../../kernel.js";
import { viewOf } from "../../../operands.js";
import { packDatePlan } from "../../date-plan.js";
import { packWords } from "../../staging.js";

const NO_LANE = 0x80;

export function packText(field: TextField | BytesField): Uint8Array {
  const { size, prefix, littleEndianPrefix, unit, capacity, encoding, littleEndian, justified, pad, table } = field;
  const words = [size, prefix, +littleEndianPrefix, unit, capacity, encoding, +littleEndian, +justified];
  return packWords([...words, pad[0] | (pad[1] << 8), table.lastBlock]);
}

function groupsOf({ format, length, digitCount, wholeDigits, scale }: NumberField): number {
  if (format.kind === BINARY) return Math.ceil((wholeDigits + scale) / 16);
  return Math.ceil((format.kind === PACKED ? 2 * length : digitCount) / 16);
}

function packNumber(field: NumberField): Uint8Array {
  const { length, digitsAt, digitCount, scale, wholeDigits, signBytes } = field;
  const { kind, step, zero, signAt, signDigit, littleEndian, signed } = field.format;
  const words = [kind, length, digitsAt, digitCount, step, zero, signBytes ? 1 : 0, signAt, signDigit];
  words.push(+littleEndian, +signed, scale, wholeDigits, groupsOf(field));
  const limitsAt = 4 * words.length;
  const packed = new Uint8Array(limitsAt + 64);
  packed.set(packWords(words));
  for (const [index, limit] of [field.max, -field.min].entries()) {
    const kept = limit >> 128n ? -1n : limit;
    viewOf(packed).setBigUint64(limitsAt + 16 * index, kept, true);
    viewOf(packed).setBigUint64(limitsAt + 16 * index + 8, kept >> 64n, true);
  }
  if (signBytes) packed.set(signBytes, limitsAt + 32);
  return packed;
}

/** The head, a word for each part that says where it starts, and the parts. */
function withParts(head: Uint8Array, parts: readonly ArrayLike<number>[]): Uint8Array {
  let end = head.length + 4 * parts.length;
  const starts = parts.map(({ length }) => {
    const start = 16 * Math.ceil(end / 16);
    end = start + length;
    return start;
  });
  const packed = new Uint8Array(end);
  packed.set(head);
  packed.set(packWords(starts), head.length);
  for (const [index, part] of parts.entries()) packed.set(part, starts[index]);
  return packed;
}

function packDate({ plan, iso, firstLost, number }: DateField): Uint8Array {
  const lost = new Uint8Array(32).fill(0xff, firstLost, FRACTION_PLACE);
  lost.fill(0xff, 16 + Math.max(0, firstLost - FRACTION_PLACE));
  return withParts(lost, [packDatePlan(plan), packDatePlan(iso), number ? packNumber(number) : []]);
}

/** For each lane of the vectors in which a field is stored, which of its bytes that is. */
function lanesOf(length: number): number[] {
  return Array.from({ length: 16 * Math.ceil(length / 16) }, (_, lane) => {
    if (length > 16) return Math.min(lane & ~15, length - 16) + (lane & 15);
    return lane < 8 ? lane : lane - 16 + length;
  });
}

function rowGroups({ row }: EditedField): number {
  return row.kind === "text" ? Math.ceil(row.length / 16) : (row.length - 1) / 16;
}

function packEdited(field: EditedField): Uint8Array {
  const { editing, length, row, sources, forms } = field;
  const lanes = lanesOf(length);
  const groups = rowGroups(field);
  const head = packWords([editing, length, lanes.length / 16, groups, row.kind === "number" ? row.scale : 0]);
  if (editing === SHORTEST) return withParts(head, [[], forms[0], []]);
  const mapsOf = (from: readonly number[]): number[] =>
    Array.from({ length: lanes.length * groups }, (_, at) => {
      const vector = Math.floor(at / 16 / groups);
      const source = from[lanes[16 * vector + (at & 15)]] ?? -1;
      return source >> 4 === (at >> 4) % groups ? source & 15 : NO_LANE;
    });
  const images = forms.flatMap((form) => lanes.map((at) => form[at] ?? 0));
  if (row.kind !== "text") return withParts(head, [mapsOf(sources), images, []]);
  const places = [...lanes.keys()];
  const dataSize = Math.max(...sources) + 1;
  const { masks, values } = longCharacterMarks(row);
  const checks = [
    places.map((at) => forms[0][at] ?? 0),
    places.map((at) => (sources[at] < 0 ? 0xff : 0)),
    places.map((at) => row.pad[at & 1]),
    places.map((at) => (at >= dataSize ? 0xff : 0)),
    places.map((at) => (at < length ? masks[at & 1] : 0)),
    places.map((at) => values[at & 1]),
  ];
  return withParts(head, [[...mapsOf(sources), ...mapsOf(places)], [...images, ...lanes.map(() => 0)], checks.flat()]);
}

function pack(field: StoredField): Uint8Array {
  switch (field.kind) {
    case "text":
    case "bytes":
      return packText(field);
    case "number":
      return packNumber(field);
    case "float":
      return packWords([field.length, +field.hexadecimal, +field.littleEndian, +field.truncates]);
    case "mantissa":
      return packWords([field.wholeDigits]);
    case "date":
      return packDate(field);
    case "indicator":
      return Uint8Array.of(field.zero);
    case "edited":
      return packEdited(field);
  }
}

const packedFields = /* @__PURE__ */ new WeakMap<StoredField, Uint8Array>();

/** It holds no address, so it may be placed anywhere. */
export function packedField(field: StoredField): Uint8Array {
  const known = packedFields.get(field) ?? pack(field);
  packedFields.set(field, known);
  return known;
}
