// The operation `recode`: records for another dialect, code page or record format.

import { type Checks, checkBoolean, checkShape, checkString, listOf, oneOf } from "../../arguments.js";
import { advise, fail } from "../../errors.js";
import { FrameWriter } from "../../framing/frame-writer.js";
import { type WriteFormat, writeFormatChecks } from "../../framing/record-format.js";
import type { Layout } from "../../layout/layout.js";
import { loadLayout } from "../../layout/schema.js";
import { layoutsAs } from "../../syntax/as.js";
import { type Operation, sumOf } from "../operation.js";
import { type ReaderOptions, type RecordPiece, RecordReader, readChecks } from "../record-reader.js";
import { INVALID_POLICIES } from "./findings.js";
import { FrameRecoder } from "./frame-recoder.js";

/** What is to change, besides the options that say how the source is read. */
export interface RecodingOptions extends ReaderOptions {
  /** The same declarations, parsed under the target's dialect. By default only the record format changes. */
  readonly to?: Layout;
  /** The other level 01s that the data holds, under the target's dialect. */
  readonly toLayouts?: readonly Layout[];
  /** The target's record format; the source's by default. */
  readonly toFormat?: WriteFormat;
  /** Each is `FIELD=bytes`, for a field that is no text whatever its declaration says, and is copied as it is. */
  readonly as?: readonly string[];
  /** Where items share their bytes and no type or overlay chooses among them, the first is converted. */
  readonly firstHolds?: boolean;
  /** For a field that cannot be converted exactly: stop (the default), write LOW-VALUES, leave the record out, or keep what can be kept. */
  readonly onInvalid?: "fail" | "null" | "reject" | "keep";
}

/** The records read are those written and those rejected. */
export interface RecodeCounts {
  read: number;
  written: number;
  rejected: number;
  /** Fields that were made null, or kept as far as they could be. */
  invalid: number;
}

export function noCounts(): RecodeCounts {
  return { read: 0, written: 0, rejected: 0, invalid: 0 };
}

function checkBytesKind(value: unknown, name: string): string {
  const text = checkString(value, name);
  if (/=\s*bytes\s*$/i.test(text)) return text;
  return fail(
    "INVALID_ARGUMENT",
    advise`recode converts a field as it is declared, or copies it; it takes no ${{ as: [text] }}`,
  );
}

export const recoding: Operation<RecodingOptions, RecordPiece, RecodeCounts, RecodeCounts> = {
  checks: (): Checks<RecodingOptions> => ({
    ...readChecks(),
    to: (layout) => loadLayout(layout as Layout),
    toLayouts: listOf((layout) => loadLayout(layout as Layout)),
    toFormat: (value, name) => checkShape(value, name, writeFormatChecks(1)),
    as: listOf(checkBytesKind),
    firstHolds: checkBoolean,
    onInvalid: oneOf(...INVALID_POLICIES),
  }),

  prepare(settings) {
    const { layouts, to, toLayouts = [], as } = settings;
    const reader = new RecordReader(settings, true);
    const targets = to ? layoutsAs([to, ...toLayouts.filter(({ name }) => name !== to.name)], as) : layouts;
    const recoder = new FrameRecoder({ ...settings, targets, format: reader.options }, reader.chooser);
    return {
      pieces: async (source, threads) =>
        recoder.isDivisible ? reader.pieces(source, threads, { writes: true }) : undefined,
      async run(source, piece, sink) {
        const counts = noCounts();
        const writer = new FrameWriter(sink.output(), recoder.target, recoder.toFormat);
        for await (const read of reader.frames(source, piece, sink.warn)) {
          const { frame, recoded } = recoder.recode(read);
          const { rejects, selected, invalid } = recoded;
          await writer.write(frame, selected);
          await sink.reject(rejects);
          counts.read += frame.batch.count;
          counts.written += frame.batch.count - rejects.length;
          counts.rejected += rejects.length;
          counts.invalid += invalid;
        }
        await writer.finish();
        return counts;
      },
      finish: (results) => sumOf(results),
    };
  },
};
