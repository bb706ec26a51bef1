// `decode` as a table for a person to read.

import { advise, fail, faultsOf } from "../../errors.js";
import type { Source } from "../../framing/input.js";
import { kindOf } from "../../framing/record-format.js";
import { type Operation, type Piece, sumOf } from "../operation.js";
import { type ReaderOptions, RecordReader, readChecks } from "../record-reader.js";
import { Kinds } from "./kinds.js";
import { type DecodeCounts, noCounts, type RowOptions, rowChecks } from "./options.js";
import { previewKinds } from "./preview.js";
import { previewText } from "./preview-text.js";

const USUAL_RECORDS = 20;
const MOST_RECORDS = 10_000;

type Shown = DecodeCounts & { hasMore: boolean };

/** The same file up to its last whole record, if it has bytes left over. */
function wholeRecordsOf(source: Source, { options, schema }: RecordReader): Source | undefined {
  const { headerBytes = 0, trailerBytes = 0, recordLength = schema.layout.length, range } = options;
  const { file } = source;
  if (!file || range !== undefined || kindOf(options) !== "f") return undefined;
  const size = file.size - headerBytes - trailerBytes;
  if (size < recordLength || size % recordLength === 0) return undefined;
  const shorter = { size: file.size - (size % recordLength), readAt: file.readAt, advance: async () => {} };
  return { ...source, file: shorter };
}

export const tabulating: Operation<ReaderOptions & RowOptions & { readonly width?: number }, Piece, Shown, Shown> = {
  checks: () => ({ ...readChecks(), ...rowChecks() }) as ReturnType<typeof tabulating.checks>,
  prepare(settings) {
    const { limit = USUAL_RECORDS, width = Number.POSITIVE_INFINITY } = settings;
    if (settings.lossless || settings.onInvalid === "reject")
      fail(
        "INVALID_ARGUMENT",
        advise`${{ lossless: true }} and rejects do not go with a table; give ${{ out: null }} or ${{ format: null }}`,
      );
    const reader = new RecordReader(settings);
    const kinds = new Kinds(reader.chooser, settings);
    return {
      async run(source, _, sink) {
        const previewOf = (data: Source) =>
          previewKinds(kinds, reader.frames(data, undefined, sink.warn), settings, Math.min(limit, MOST_RECORDS));
        // A look at the first records is how one finds out why a size does not divide.
        const { tables, hasMore } = await previewOf(source).catch((error) => {
          const [fault] = faultsOf(error);
          const whole = fault.code === "RECORD_FORMAT" && wholeRecordsOf(source, reader);
          if (!whole) throw error;
          sink.warn(fault);
          return previewOf(whole);
        });
        await sink.output().write(new TextEncoder().encode(`${previewText(tables, width)}\n`));
        const shown = tables.reduce((sum, { rows }) => sum + rows.length, 0);
        return { ...noCounts(), read: shown, written: shown, hasMore };
      },
      finish: (results) => sumOf(results),
    };
  },
};
