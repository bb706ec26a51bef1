// The forms that `encode` gives numbers, floats, dates and edited text: for each, the bytes that each position may hold.

import { powerOfTen } from "../../encoding/decimal.js";
import type { FloatStorage } from "../../encoding/floats.js";
import type { IntegerCodec } from "../../encoding/integers.js";
import { type Storage, valueLimits } from "../../items/storage.js";
import type { DatePlan } from "../../kernel/date-plan.js";
import type { FormsTest } from "../../kernel/irregular.js";
import { BINARY, PACKED } from "../../kernel/kernel.js";
import { insertionsOf } from "../../rules/store/editing.js";
import { storeNumber } from "../../rules/store/numbers.js";
import { padOf } from "../../rules/store/text.js";

type Allows = (byte: number) => boolean;
/** A position with nothing allows every byte. */
type Form = readonly (Allows | undefined)[];

export interface Forms {
  readonly regular: readonly Form[];
  /** Irregular, even where one of the others fits. */
  readonly vetoes?: readonly Form[];
}

const MOST_FORMS = 32;
/** The places of the hour's and the minute's digits, in a date's plan. */
const [HOUR_PLACE, MINUTE_PLACE] = [8, 10];

const only =
  (wanted: number): Allows =>
  (byte) =>
    byte === wanted;
const within =
  (least: number, greatest: number): Allows =>
  (byte) =>
    byte >= least && byte <= greatest;
const exactly = (bytes: Uint8Array): Form => Array.from(bytes, only);

function formOf(places: Readonly<Record<number, Allows>>): Form {
  return Object.assign([], places);
}

/** With every digit. A negative zero is read as zero, and so does not come back. */
function decimalForms(codec: IntegerCodec, { digits }: Storage): Forms {
  const signs = codec.min < 0n ? [false, true] : [false];
  // Where two digits share a byte, the pairs 00 to 99 give each of its values.
  const step = codec.format.kind === PACKED ? 1 : 11;
  const samples = signs.flatMap((isNegative) =>
    Array.from({ length: 99 / step + 1 }, (_, index) => {
      const number = String(index * step)
        .padStart(2, "0")
        .repeat(digits)
        .slice(0, digits);
      return codec.encode(BigInt(number), isNegative);
    }),
  );
  const form = Array.from(samples[0], (_, at): Allows => {
    const seen = new Set(samples.map((sample) => sample[at]));
    return (byte) => seen.has(byte);
  });
  return { regular: [form], vetoes: signs.slice(1).map(() => exactly(codec.encode(0n, true))) };
}

/** A number is within a limit if it starts as the limit does, and its next byte is then nearer to zero. */
function binaryForms(codec: IntegerCodec, storage: Storage): Forms {
  const { length, littleEndian } = codec.format;
  const [least, greatest] = valueLimits(storage, codec);
  if (least === codec.min && greatest === codec.max) return { regular: [[]] };
  const placeOf = (rank: number): number => (littleEndian ? length - 1 - rank : rank);
  const regular = (least < 0n ? [greatest, least] : [greatest]).flatMap((limit) => {
    const bytes = codec.encode(limit);
    return Array.from(bytes, (_, rank) => {
      const form = formOf({});
      const byte = bytes[placeOf(rank)];
      const past = rank < length - 1 ? 1 : 0;
      const same = Array.from({ length: rank }, (_, earlier) => [placeOf(earlier), only(bytes[placeOf(earlier)])]);
      return Object.assign(form, Object.fromEntries(same), {
        [placeOf(rank)]: limit < 0n ? within(byte + past, 0xff) : within(0, byte - past),
      });
    });
  });
  return { regular };
}

export function integerForms(codec: IntegerCodec, storage: Storage): Forms {
  return codec.format.kind === BINARY ? binaryForms(codec, storage) : decimalForms(codec, storage);
}

/**
 * Zero, and a form for each sign and count of digits. Editing the numbers 11...1 and 22...2 shows where its digits are.
 * Numbers too long to have a form are left to the exact look.
 */
export function editedForms(storage: Storage): Forms {
  const { digits, scale, picture } = storage;
  const edited = (unscaled: bigint): Uint8Array => storeNumber({ unscaled, scale }, storage);
  const signs = picture?.signed ? [1n, -1n] : [1n];
  const regular = [exactly(edited(0n))];
  for (let count = 1; count <= digits && regular.length + signs.length <= MOST_FORMS; count++) {
    for (const sign of signs) {
      const [ones, twos] = [1n, 2n].map((digit) => edited((sign * digit * (powerOfTen(count) - 1n)) / 9n));
      const first = ones.findIndex((byte, at) => byte !== twos[at]);
      regular.push(
        Array.from(ones, (byte, at) =>
          byte === twos[at] ? only(byte) : within(byte - Number(at !== first), byte + 8),
        ),
      );
    }
  }
  return { regular };
}

/** Text that has its insertions is stored as it is. */
export function editedTextForms(storage: Storage): Forms {
  const { picture, charset } = storage;
  const bytesOf = (inserted: string): Uint8Array => (inserted === " " ? padOf(storage) : charset.encode(inserted));
  const insertions = picture ? insertionsOf(picture) : [];
  const unedited = new Array<undefined>(charset.unit).fill(undefined);
  return { regular: [insertions.flatMap((inserted) => (inserted ? exactly(bytesOf(inserted)) : unedited))] };
}

/** `isDouble`: it goes through a double, which stands for its shortest text, and so seldom for the same long hexadecimal float. */
export function floatForms({ length, hexadecimal, littleEndian }: FloatStorage, isDouble: boolean): Forms {
  const placeOf = (rank: number): number => (littleEndian ? length - 1 - rank : rank);
  const zero = new Uint8Array(length);
  if (!hexadecimal) {
    const highBits = length === 4 ? 0x80 : 0xf0;
    const noNumber = formOf({ [placeOf(0)]: (byte) => (byte | 0x80) === 0xff, [placeOf(1)]: within(highBits, 0xff) });
    return { regular: [[]], vetoes: [noNumber, exactly(zero.map((_, at) => (at === placeOf(0) ? 0x80 : 0)))] };
  }
  // The numbers at either end of the range are left to the exact look.
  const normalized = formOf({ [placeOf(0)]: (byte) => ((byte + 1) & 0x7f) > 1, [placeOf(1)]: within(0x10, 0xff) });
  return { regular: isDouble && length === 8 ? [exactly(zero)] : [exactly(zero), normalized] };
}

/** A valid value comes back, but for midnight: it is the hour 24 or, in a twelve-hour time, has two spellings. */
export function dateForms({ places, image, pm }: DatePlan): Forms {
  const spelt = (place: number, digits: string): Form => {
    const positions = Array.from(digits, (_, index) => places.indexOf(place + index));
    return formOf(Object.fromEntries(positions.map((at, index) => [at, only(image[at] + Number(digits[index]))])));
  };
  if (!places.includes(MINUTE_PLACE)) return { regular: [[]] };
  return {
    regular: [[]],
    vetoes: pm ? [spelt(HOUR_PLACE, "00"), spelt(HOUR_PLACE, "1200")] : [spelt(HOUR_PLACE, "24")],
  };
}

/** Padding at the end of JUSTIFIED text is trimmed, and then comes back at its start. */
export function justifiedForms(size: number, pad: Uint8Array): Forms {
  const ending = Object.fromEntries(Array.from(pad, (byte, at) => [size - pad.length + at, only(byte)]));
  return { regular: [[]], vetoes: [formOf(ending)] };
}

/** With offsets from the field's start. Nothing if all bytes are regular. */
export function formsTest({ regular, vetoes = [] }: Forms): FormsTest | undefined {
  const forms = [...vetoes, ...regular].slice(0, MOST_FORMS);
  const positions = new Set(
    forms.flatMap((form) =>
      Object.keys(form)
        .map(Number)
        .filter((at) => form[at]),
    ),
  );
  const tables = new Map<string, Uint32Array>();
  const probes = Array.from(positions, (offset) => {
    const table = new Uint32Array(256);
    for (const [index, form] of forms.entries()) {
      for (let byte = 0; byte < 256; byte++) if (form[offset]?.(byte) ?? true) table[byte] |= 1 << index;
    }
    const key = table.join();
    if (!tables.has(key)) tables.set(key, table);
    return { offset, forms: tables.get(key) as Uint32Array };
  });
  return probes.length > 0 ? { kind: "forms", probes, vetoes: (1 << vetoes.length) - 1 } : undefined;
}
