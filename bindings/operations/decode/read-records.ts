// The library's `readRecords`: a stream's records as plain objects. To the decoder, objects are one more format.

import type { Checks } from "../../arguments.js";
import { objectsOf, type RecordObject, type RecordValue } from "../../columns/record-objects.js";
import { addWarning, type Diagnostic, fail, type Warn } from "../../errors.js";
import { arrangedPlan, type ColumnOptions, RECORD_COLUMN, TYPE_KEY } from "../../formats/column-names.js";
import type { Section } from "../../formats/file-format.js";
import { LINES_FLUSH_BYTES, type TypedLines } from "../../formats/text/line-writer.js";
import { type ByteSource, sourceOf } from "../../framing/input.js";
import type { Layout } from "../../layout/layout.js";
import { sortWarnings } from "../operation.js";
import { RecordReader, readChecks } from "../record-reader.js";
import { settingsOf } from "../stream.js";
import { Decoder } from "./decoder.js";
import { eachOf } from "./each-of.js";
import { Kinds } from "./kinds.js";
import { type DecodeSummary, noCounts, type RejectedRecord, rowChecks } from "./options.js";
import type { DecodeOptions } from "./stream.js";
import type { RowFormat } from "./type-decoder.js";

/** What `readRecords` takes: the options of `decode`, but for those of a file's format. */
export interface ReadRecordsOptions
  extends Omit<DecodeOptions, "format" | "arrowFile" | "formulaGuard" | "header" | "lossless"> {}

/** Records in the order of the data. It can be read once. */
export interface RecordStream<Shape> extends AsyncIterable<Shape> {
  /** Complete once the last record has been read. */
  readonly summary: Readonly<DecodeSummary>;
}

interface ObjectSection extends Section {
  readonly objects: readonly RecordObject[];
}

function objectFormat(options: ColumnOptions): RowFormat {
  return {
    isText: true,
    flushBytes: LINES_FLUSH_BYTES,
    arrange: (schema, plan) => arrangedPlan(schema, plan, options),
    spaceFor: () => 0,
    writer({ typeName, recordColumn }, { columns, indexes }) {
      const first = { ...(typeName && { [TYPE_KEY]: typeName }), ...(recordColumn && { [RECORD_COLUMN]: 0 }) };
      return {
        add(_extras, start = 0): ObjectSection {
          const objects = objectsOf(columns, first);
          for (let row = 0; recordColumn && row < objects.length; row++)
            objects[row][RECORD_COLUMN] = start + indexes[row] + 1;
          return { parts: [], objects };
        },
        flush: () => undefined,
      };
    },
  };
}

/** The objects of all the types, in the order of their records. */
function mergeObjects(types: readonly TypedLines[]): Section {
  const first = Math.min(...types.map(({ indexes }) => indexes[0] ?? Number.POSITIVE_INFINITY));
  const last = Math.max(...types.map(({ indexes }) => indexes.at(-1) ?? -1));
  const places = new Array<RecordObject | undefined>(last < 0 ? 0 : last + 1 - first);
  for (const { piece, indexes } of types) {
    const { objects } = piece as ObjectSection;
    for (let row = 0; row < objects.length; row++) places[indexes[row] - first] = objects[row];
  }
  const merged: ObjectSection = { parts: [], objects: places.filter((object) => object !== undefined) };
  return merged;
}

function recordChecks(): Checks<ReadRecordsOptions> {
  const { format: _, arrowFile: _file, formulaGuard: _guard, header: _header, lossless: _notes, ...own } = rowChecks();
  return { ...readChecks(), ...own } as Checks<ReadRecordsOptions>;
}

/**
 * Gives each record as the object that `Batch.readRecord` gives, in bounded memory. Under `types`, its key `_type` has
 * its type's name. `Shape` is taken on trust; `figurative layout --typescript` prints it.
 *
 * @example
 * const layout = parseLayout("01 R. 05 N PIC 99.");
 * const numbers = [];
 * for await (const record of readRecords(layout, Uint8Array.of(0xf4, 0xf2, 0xf0, 0xf7))) numbers.push(record.N);
 * numbers; // => [42, 7]
 */
export function readRecords<Shape = Record<string, RecordValue>>(
  layout: Layout,
  bytes: ByteSource,
  options: ReadRecordsOptions = {},
): RecordStream<Shape> {
  const source = sourceOf(bytes);
  const settings = settingsOf(layout, options, recordChecks());
  const onReject = settings.onReject as ((rejected: RejectedRecord) => unknown) | undefined;
  const warnings: Diagnostic[] = [];
  const summary = { ...noCounts(), warnings };
  const warn: Warn = (warning) => addWarning(warnings, warning);

  async function* blocks(): AsyncGenerator<readonly RecordObject[]> {
    try {
      const reader = new RecordReader(settings);
      const own = { ...settings, isMerged: settings.types !== undefined };
      const decoder = new Decoder(new Kinds(reader.chooser, settings), own, objectFormat(settings), mergeObjects);
      for await (const next of decoder.sections(reader.frames(source, undefined, warn), summary, warn)) {
        if ("section" in next) yield (next.section as ObjectSection).objects;
        else for (const rejected of next.rejects) await onReject?.(rejected);
      }
    } finally {
      sortWarnings(warnings);
      await source.close();
    }
  }

  let isRead = false;
  return {
    summary,
    [Symbol.asyncIterator]() {
      if (isRead) fail("INVALID_ARGUMENT", "the stream has been read already, and can be read only once");
      isRead = true;
      return eachOf(blocks()) as AsyncIterator<Shape>;
    },
  };
}
