// The JS twins of assembly/columns/read/: the workspace, tables, dates and indicators.

import { absentFlags, blankFlags, eachValue, noValueFlags } from "../../columns/each-value.js";
import {
  AS_TEXT,
  type CountField,
  type DateField,
  DOUBTFUL,
  type Elements,
  type FieldReader,
  type IndicatorField,
  type Items,
  UNUSED,
  type ValueBuffers,
  type ValueField,
  type Workspace,
} from "../../columns/read.js";
import { NO_DATE, VALID_DATE } from "../../date-plan.js";
import { DATE_PART_COUNT, daysOf, microsecondsOf, readDate, secondsOf, writeDate } from "../../single/date.js";
import { approximate } from "../../single/read-number.js";
import { externalFloatReader, floatReader, numberReader } from "./read-numbers.js";
import { textReader } from "./read-text.js";

const DATE_BYTES = { text: AS_TEXT, date: 4, time: 4, timestamp: 8 };
const HOUR_PART = 4;

/** Hour 24 of a timestamp is the next midnight. */
function dateReader(bytes: Uint8Array, field: DateField, buffers: ValueBuffers): FieldReader {
  const { plan, iso, form, marksEndOfDay } = field;
  const parts = new Uint8Array(DATE_PART_COUNT);
  return eachValue(field, buffers, DATE_BYTES[form], (at, sink) => {
    const status = readDate(bytes, at, plan, parts);
    if (status !== VALID_DATE) return (status === NO_DATE ? blankFlags : noValueFlags)(field, bytes, at);
    if (form === "text") {
      writeDate(sink.bytes, sink.size, iso, parts);
      sink.size += iso.length;
    } else if (form === "timestamp") {
      const seconds = BigInt(86_400 * daysOf(parts) + secondsOf(parts));
      sink.addInteger(1_000_000n * seconds + BigInt(microsecondsOf(parts)), 8);
    } else sink.view.setInt32(sink.size, form === "date" ? daysOf(parts) : 1000 * secondsOf(parts), true);
    return marksEndOfDay && parts[HOUR_PART] === 24 ? DOUBTFUL : 0;
  });
}

function indicatorReader(bytes: Uint8Array, field: IndicatorField, buffers: ValueBuffers): FieldReader {
  return eachValue(field, buffers, field.valueBytes, (at, sink) => {
    const truth = bytes[at] ^ field.zero;
    if (truth > 1) return noValueFlags(field, bytes, at);
    if (field.valueBytes === AS_TEXT) sink.addText(truth ? "true" : "false");
    else sink.bytes[sink.size] = truth;
    return 0;
  });
}

function countReader(bytes: Uint8Array, field: CountField, { flags, offsets }: ValueBuffers): FieldReader {
  const { format, max, offset, length } = field;
  return ({ count, starts, ends }) => {
    let seen = 0;
    for (let index = 0; index < count; index++) {
      const at = starts[index] + offset;
      const isThere = format ? at + length <= ends[index] : ends[index] !== UNUSED;
      const used = isThere && format ? approximate(bytes, at, format) : max;
      if (!isThere) flags[index] = absentFlags(ends[index]);
      else flags[index] = used >= 0 && used <= max ? 0 : noValueFlags(field, bytes, at);
      offsets[index + 1] = offsets[index] + (flags[index] ? 0 : used);
      seen |= flags[index];
    }
    return seen;
  };
}

function listElements(outer: Items, offsets: Int32Array, stride: number, inner: Elements): void {
  const { starts, ends, holders } = inner;
  for (let holder = 0; holder < outer.count; holder++) {
    const end = outer.ends[holder];
    let start = outer.starts[holder];
    for (let index = offsets[holder]; index < offsets[holder + 1]; index++, start += stride) {
      starts[index] = start;
      ends[index] = end;
      holders[index] = holder;
    }
  }
  inner.count = offsets[outer.count];
}

export function jsReader(records: Uint8Array, field: ValueField, buffers: ValueBuffers): FieldReader {
  switch (field.kind) {
    case "count":
      return countReader(records, field, buffers);
    case "text":
      return textReader(records, field, buffers);
    case "number":
      return numberReader(records, field, buffers);
    case "float":
      return floatReader(records, field, buffers);
    case "external-float":
      return externalFloatReader(records, field, buffers);
    case "date":
      return dateReader(records, field, buffers);
    case "indicator":
      return indicatorReader(records, field, buffers);
  }
}

export function jsWorkspace(recordBytes: number): Workspace {
  const records = new Uint8Array(recordBytes);
  return {
    backend: "js",
    records,
    allocate: (size) => new Uint8Array(size),
    moveOffsets(offsets, base) {
      for (let index = 0; index < offsets.length; index++) offsets[index] += base;
    },
    listElements,
    reader: (field, buffers) => jsReader(records, field, buffers),
  };
}
