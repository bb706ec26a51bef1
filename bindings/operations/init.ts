// The operation `init`: writes one initialized record many times, in any record format.

import { checkBoolean, checkInteger, oneOf } from "../arguments.js";
import type { BackendOption } from "../batch/backend-option.js";
import type { InitializeMode } from "../batch/initialize.js";
import { toHex } from "../encoding/charset.js";
import { advise, fail } from "../errors.js";
import { FrameWriter } from "../framing/frame-writer.js";
import { kindOf, type WriteFormat, writeFormatChecks } from "../framing/record-format.js";
import { checkBackend } from "../kernel/backend.js";
import { schemaOf } from "../layout/schema.js";
import { allocate } from "../records/create.js";
import type { BatchMethods } from "../records/methods.js";
import { type Operation, type Piece, sumOf } from "./operation.js";
import { formatFor } from "./record-reader.js";

const BATCH_BYTES = 1024 * 1024;

/** Which records are written, and in what format. */
export interface InitOptions extends WriteFormat, BackendOption {
  /** 1 by default. */
  readonly count?: number;
  /** `"value"` by default. */
  readonly mode?: InitializeMode;
  /** A line of hex digits for each fixed record, in place of its bytes. */
  readonly hex?: boolean;
}

export interface InitCounts {
  written: number;
}

export const initializing: Operation<InitOptions, Piece, InitCounts, InitCounts> = {
  checks: () => ({
    ...writeFormatChecks(1),
    count: checkInteger,
    mode: oneOf("value", "initialize", "load"),
    hex: checkBoolean,
    backend: checkBackend,
  }),
  prepare(settings) {
    const { count = 1, mode, hex, backend, layouts } = settings;
    const [layout] = layouts;
    const format = formatFor(settings, layout.length);
    if (hex && kindOf(format) !== "f")
      fail(
        "INVALID_ARGUMENT",
        advise`only fixed records are shown in hex; give ${{ out: null }}, and no ${{ hex: true }}`,
      );
    const { recordLength = layout.length } = format;
    // Every record is the same, so one batch is made and written again and again.
    const batch = allocate(layout, Math.max(1, Math.min(count, Math.floor(BATCH_BYTES / recordLength))), { backend });
    batch.initialize({ mode });
    return {
      async run(_source, _piece, sink) {
        const output = sink.output();
        let line: string | undefined;
        const writeLines = (records: Uint8Array): Promise<void> => {
          line ??= `${toHex(records.subarray(0, recordLength))}\n`;
          return output.write(new TextEncoder().encode(line.repeat(records.length / recordLength)));
        };
        const writer = new FrameWriter(hex ? { write: writeLines } : output, schemaOf(layout), format);
        for (let written = 0; written < count; written += batch.count)
          await writer.write({ batch: batch.slice(0, Math.min(batch.count, count - written)) as BatchMethods });
        await writer.finish();
        return { written: count };
      },
      finish: (results) => sumOf(results),
    };
  },
};
