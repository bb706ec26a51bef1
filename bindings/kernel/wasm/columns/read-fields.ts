// Gives each kind of field to its kernel in assembly/columns/read/, with the words and tables that it takes.

import {
  AS_TEXT,
  COUNT_BYTES,
  type CountField,
  DATE_FORMS,
  type DoubleBytes,
  ENCODINGS,
  type ExternalFloatField,
  type FieldReader,
  type FloatField,
  type NumberField,
  type ReadField,
  type TextField,
  type ValueBuffers,
  type ValueField,
} from "../../columns/read.js";
import { jsReader } from "../../js/columns/read.js";
import { BINARY } from "../../kernel.js";
import { digitCapacity } from "../../operands.js";
import { packDatePlan } from "../date-plan.js";
import type { KernelModule } from "../module.js";
import { MODULE as USUAL } from "../modules/columns-read.generated.js";
import { MODULE as CHARACTERS } from "../modules/columns-read-characters.generated.js";
import { MODULE as DATES } from "../modules/columns-read-dates.generated.js";
import { MODULE as EDITED } from "../modules/columns-read-edited.generated.js";
import { MODULE as FLOAT_TEXT } from "../modules/columns-read-float-text.generated.js";
import { powersOfTen } from "../powers-of-ten.js";
import { packFormat } from "../staging.js";
import type { WasmWorkspace } from "./read.js";
import {
  DOUBLE_TABLE_BYTES,
  digitPlans,
  fillDoubleTable,
  packFirstBytes,
  packPatterns,
  pageTables,
} from "./read-tables.js";
import { packEditedPlan, packNumvalPlan } from "./written-plan.js";

/** What `readText` returns beside the flags. */
const NOT_PLAIN = 256;
const MOSTLY_WIDE = 512;
const UNREAD = 1024;
const ALL_FLAGS = 255;
/** After a block that did not suit the kernel for ASCII, so many more are read without trying it. */
const BLOCKS_BETWEEN_TRIALS = 31;

const MOST_DIGITS = 38;
const MOST_TEXT_VECTORS = 8;
/** An external float's mantissa and exponent. IBM allows no more. */
const MOST_MANTISSA_DIGITS = 16;
const MOST_EXPONENT_DIGITS = 2;

/** A field's words, its page, format, date plans and plans of digits, and the gaps between them. */
const FIELD_TABLE_BYTES = 3072;
const POWERS_BYTES = 12 * 1024;

function editedPlanOf(field: ValueField): NumberField["edited"] {
  if (field.kind === "external-float") return field.plan;
  return field.kind === "number" ? field.edited : undefined;
}

/** The most that the readers of these fields place in their workspace. */
export function tableBytesOf(fields: readonly ValueField[]): number {
  const sizes = new Map<unknown, number>();
  for (const field of fields) {
    const edited = editedPlanOf(field);
    if (edited) sizes.set(edited, packEditedPlan(edited).length);
    if (field.kind === "text" && field.doubles) sizes.set(field.doubles, DOUBLE_TABLE_BYTES);
    for (const { bytes } of field.patterns) sizes.set(bytes, bytes.length);
  }
  return [...sizes.values()].reduce((sum, size) => sum + size, POWERS_BYTES + FIELD_TABLE_BYTES * fields.length);
}

class FieldReaders {
  constructor(
    private readonly workspace: WasmWorkspace,
    private readonly buffers: ValueBuffers,
  ) {}

  of(field: ValueField): FieldReader {
    const { workspace } = this;
    switch (field.kind) {
      case "count":
        return this.count(field);
      case "text":
        return this.text(field);
      case "number":
        return this.number(field);
      case "float":
        return this.float(field);
      case "external-float":
        return this.externalFloat(field);
      case "indicator":
        return this.reader(USUAL, "readIndicators", field, [field.zero, field.valueBytes]);
      case "date": {
        const plans = [field.plan, field.iso].map((plan) => workspace.placeOnce(packDatePlan(plan)));
        return this.reader(DATES, "readDates", field, [...plans, DATE_FORMS.indexOf(field.form), +field.marksEndOfDay]);
      }
    }
  }

  private reader(module: KernelModule, name: string, field: ReadField, words: readonly number[]): FieldReader {
    const address = this.workspace.placeField(field, this.buffers, words);
    const kernel = this.workspace.kernel(module, name);
    return ({ starts, ends, count }) => kernel(address, starts.byteOffset, ends.byteOffset, count);
  }

  private count(field: CountField): FieldReader {
    const { format, max } = field;
    const sumCounts = this.reader(USUAL, "sumCounts", field, [max, format ? 1 : 0]);
    if (!format) return sumCounts;
    const whole = { scale: 0, shift: 0, spare: "none", wholeDigits: 1, dropsZeros: false } as const;
    const precision = digitCapacity(format);
    const readCounters = this.number({ ...field, ...whole, kind: "number", valueBytes: COUNT_BYTES, precision });
    return (items) => {
      readCounters(items);
      return sumCounts(items);
    };
  }

  private text(field: TextField): FieldReader {
    const read = field.characters === undefined ? this.characters(field) : this.pageText(field);
    if (!field.marksControls) return (items) => read(items) & ALL_FLAGS;
    const address = this.workspace.placeField(field, this.buffers, []);
    const markControls = this.workspace.kernel(USUAL, "markControls");
    return (items) => {
      const seen = read(items);
      return (seen & ALL_FLAGS) | (seen & NOT_PLAIN ? markControls(address, items.count) : 0);
    };
  }

  /** Much text in any page is ASCII, which has the faster kernel. The data decides, and both give the same. */
  private pageText(field: TextField): FieldReader {
    const readAscii = this.reader(USUAL, "readText", field, this.textWords(field));
    let readAny: FieldReader | undefined;
    let untilTrial = 0;
    return (items) => {
      if (untilTrial > 0) untilTrial--;
      else {
        const seen = readAscii(items);
        if (seen & (UNREAD | MOSTLY_WIDE)) untilTrial = BLOCKS_BETWEEN_TRIALS;
        if (!(seen & UNREAD)) return seen;
      }
      readAny ??= this.characters(field);
      return readAny(items);
    };
  }

  private characters(field: TextField): FieldReader {
    const { encoding, doubles, mostCharacters } = field;
    const words = [ENCODINGS.indexOf(encoding), doubles ? this.doubleTable(doubles) : 0, mostCharacters];
    const read = this.reader(CHARACTERS, "readCharacters", field, [...this.textWords(field), ...words]);
    return (items) => read(items) | NOT_PLAIN;
  }

  private doubleTable(doubles: DoubleBytes): number {
    return this.workspace.once(doubles, () => {
      const table = this.workspace.allocate(DOUBLE_TABLE_BYTES);
      fillDoubleTable(table, doubles);
      return table.byteOffset;
    });
  }

  /** Those of `TextField` in assembly/columns/read/text-field.ts. */
  private textWords(field: TextField): number[] {
    const { workspace } = this;
    const { prefix, pad, patterns, nullFlags, characters } = field;
    return [
      prefix,
      +field.littleEndianPrefix,
      +field.runsToEnd,
      pad.length,
      +field.trims,
      pad[0] | (pad[pad.length - 1] << 8),
      workspace.place(packFirstBytes(patterns, nullFlags)),
      prefix ? workspace.place(packPatterns(field.overlongPatterns)) : 0,
      characters ? workspace.once(characters, () => workspace.place(pageTables(characters))) : 0,
      workspace.dense,
    ];
  }

  private number(field: NumberField): FieldReader {
    const { workspace } = this;
    const { format, edited, numval, valueBytes, precision, scale, shift, spare, wholeDigits } = field;
    const hasSpare = spare !== "none";
    const digits = Math.max(precision, scale + wholeDigits, format ? digitCapacity(format) + shift : 0);
    const vectorCount = Math.ceil(digits / 16);
    const fits = valueBytes === AS_TEXT ? vectorCount <= MOST_TEXT_VECTORS : precision + +hasSpare <= MOST_DIGITS;
    if (!fits) return jsReader(workspace.records, field, this.buffers);
    const isWord = format?.kind === BINARY && format.length <= 8 && shift === 0 && vectorCount <= 2;
    const address = format ? workspace.placeOnce(packFormat(format)) : 0;
    const key = `plans ${address} ${vectorCount} ${shift} ${hasSpare}`;
    const hasPlans = format && format.kind !== BINARY && format.step === 1;
    const words = [
      address,
      valueBytes,
      scale,
      shift,
      hasSpare ? 0xf0 : 0,
      Number(spare === "refused"),
      vectorCount,
      hasPlans ? workspace.once(key, () => workspace.place(digitPlans(format, vectorCount, shift, hasSpare))) : 0,
      +isWord,
      workspace.scratch,
      wholeDigits,
      +field.dropsZeros,
    ];
    if (!edited && !numval)
      return this.reader(USUAL, isWord && valueBytes !== AS_TEXT ? "readBinaryNumbers" : "readNumbers", field, words);
    const plans = [edited && packEditedPlan(edited), numval && packNumvalPlan(numval)];
    const addresses = plans.map((plan) => (plan ? workspace.placeOnce(plan) : 0));
    return this.reader(EDITED, "readWrittenNumbers", field, [...words, ...addresses]);
  }

  private float(field: FloatField): FieldReader {
    const { workspace } = this;
    const words = [+field.hexadecimal, +field.littleEndian];
    if (!field.textAt) return this.reader(USUAL, "readFloats", field, words);
    const powers = workspace.placeOnce(powersOfTen());
    return this.reader(FLOAT_TEXT, "readFloatTexts", field, [...words, powers, workspace.scratch]);
  }

  private externalFloat(field: ExternalFloatField): FieldReader {
    const { workspace } = this;
    const { plan, digits, scale, valueBytes } = field;
    const exponentDigits = plan.places.length - digits;
    if (digits > MOST_MANTISSA_DIGITS || exponentDigits > MOST_EXPONENT_DIGITS)
      return jsReader(workspace.records, field, this.buffers);
    const [address, powers] = [packEditedPlan(plan), powersOfTen()].map((table) => workspace.placeOnce(table));
    const words = [address, scale, exponentDigits, valueBytes, powers, workspace.scratch];
    return this.reader(FLOAT_TEXT, "readExternalFloats", field, words);
  }
}

export function wasmReader(workspace: WasmWorkspace, field: ValueField, buffers: ValueBuffers): FieldReader {
  return new FieldReaders(workspace, buffers).of(field);
}
