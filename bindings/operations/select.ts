// The operation `select`: counts the records that meet a condition or have a type, and writes them.

import { checkBoolean, checkString } from "../arguments.js";
import { type ChoiceOptions, warnOf } from "../batch/chooser.js";
import { advise, fail } from "../errors.js";
import { stateOf } from "../framing/batch-views.js";
import { FrameWriter } from "../framing/frame-writer.js";
import { OR } from "../kernel/kernel.js";
import { type Operation, sumOf } from "./operation.js";
import { type ReaderOptions, type RecordPiece, RecordReader, readChecks } from "./record-reader.js";

/** Which records are selected. */
export interface SelectOptions extends ReaderOptions, ChoiceOptions {
  /** They are only counted. */
  readonly count?: boolean;
}

export interface SelectCounts {
  records: number;
  recordsRead: number;
}

export const selecting: Operation<SelectOptions, RecordPiece, SelectCounts, SelectCounts> = {
  checks: () => ({ ...readChecks(), where: checkString, count: checkBoolean }),
  prepare(settings) {
    if (settings.where === undefined && !settings.types)
      fail("INVALID_ARGUMENT", advise`give a condition with ${{ where: null }}, or ${{ types: null }}`);
    const reader = new RecordReader(settings);
    const writes = !settings.count;
    return {
      outputs: writes ? undefined : [],
      pieces: (source, threads) => reader.pieces(source, threads, { writes }),
      async run(source, piece, sink) {
        const writer = writes ? new FrameWriter(sink.output(), reader.schema, reader.options) : undefined;
        const counts = { records: 0, recordsRead: 0 };
        for await (const frame of reader.frames(source, piece, sink.warn)) {
          const state = stateOf(frame.batch);
          const { chosen, untyped } = reader.chooser.choose(state);
          const [selected, ...others] = chosen as Uint8Array[];
          for (const other of others) if (other.length > 0) state.kernel.combineBits(selected, other, OR);
          warnOf(state, untyped, {}, "the record is of no type, and is not selected");
          counts.records += state.kernel.countBits(selected);
          counts.recordsRead += state.count;
          await writer?.write(frame, selected);
        }
        await writer?.finish();
        return counts;
      },
      finish: (results) => sumOf(results),
    };
  },
};
