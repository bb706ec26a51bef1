// The library's `recode`: from any source of bytes to the bytes of a file for another dialect, code page or format.

import { type Checks, checkBoolean, checkFunction, checkShape, checkString, listOf, oneOf } from "../../arguments.js";
import { type Diagnostic, fail } from "../../errors.js";
import { withWarnings } from "../../framing/batch-views.js";
import {
  type ByteSource,
  checkReadOptions,
  type ReadOptions,
  readOptionChecks,
  readSourceFrames,
} from "../../framing/read-batches.js";
import { type WriteFormat, writeFormatChecks } from "../../framing/record-format.js";
import type { Layout } from "../../layout/layout.js";
import { schemaOf } from "../../layout/schema.js";
import type { RejectedRecord } from "../decode/options.js";
import { INVALID_POLICIES } from "./findings.js";
import { FrameRecoder, noCounts, type RecodeCounts, recodeFrames } from "./frames.js";

/** What `recode` takes, besides the options that say how the source is read. */
export interface RecodeOptions extends ReadOptions {
  /** The same declarations, parsed under the target's dialect. By default only the record format changes. */
  readonly to?: Layout;
  /** The target's record format; the source's by default. */
  readonly toFormat?: WriteFormat;
  /** Each is `NAME WHEN CONDITION`, and names a level 01 or one of the items that redefine each other. */
  readonly types?: readonly string[];
  /** The other level 01s that the data holds, and the same under the target's dialect. */
  readonly layouts?: readonly Layout[];
  readonly toLayouts?: readonly Layout[];
  /** Where items share their bytes and no type chooses among them, the first is converted. */
  readonly firstHolds?: boolean;
  /** For a field that cannot be converted exactly: stop (the default), write LOW-VALUES, leave the record out, or keep what can be kept. */
  readonly onInvalid?: "fail" | "null" | "reject" | "keep";
  readonly onReject?: (record: RejectedRecord) => unknown;
}

/** What became of the records. `read` is always `written` plus `rejected`. */
export interface RecodeSummary extends RecodeCounts {
  warnings: Diagnostic[];
}

/** The bytes of a data file, in chunks that are the caller's to keep. It can be read once. */
export interface RecodeStream extends AsyncIterable<Uint8Array> {
  /** Complete once the last chunk has been read. */
  readonly summary: Readonly<RecodeSummary>;
}

function checkLayout(value: unknown): Layout {
  return schemaOf(value as Layout).layout;
}

function checkOptions(options: unknown, layout: Layout): RecodeOptions {
  const checks: Checks<RecodeOptions> = {
    ...readOptionChecks(layout.length),
    to: checkLayout,
    toFormat: (value, name) => checkShape(value, name, writeFormatChecks(1)),
    types: listOf(checkString),
    layouts: listOf(checkLayout),
    toLayouts: listOf(checkLayout),
    firstHolds: checkBoolean,
    onInvalid: oneOf(...INVALID_POLICIES),
    onReject: checkFunction,
  };
  const checked = checkShape(options, "options", checks);
  if ((checked.onInvalid === "reject") !== (checked.onReject !== undefined)) {
    fail("INVALID_ARGUMENT", 'onInvalid "reject" and onReject go together');
  }
  return checked;
}

/** Rewrites records field by field for another dialect, code page or record format, in bounded memory. */
export function recode(layout: Layout, source: ByteSource, options: RecodeOptions): RecodeStream {
  const schema = schemaOf(layout);
  const main = schema.layout;
  const {
    to,
    toFormat,
    types,
    layouts = [],
    toLayouts,
    firstHolds,
    onInvalid,
    onReject,
    ...rest
  } = checkOptions(options, main);
  const all = [main, ...layouts.filter(({ name }) => name !== main.name)];
  const longest = Math.max(...all.map(({ length }) => length));
  const format = checkReadOptions({ recordLength: longest, ...JSON.parse(JSON.stringify(rest)) }, longest);
  const targets = to ? [to, ...(toLayouts ?? [])] : all;
  const recoder = new FrameRecoder({ layouts: all, targets, types, firstHolds, onInvalid, format, toFormat });
  const summary: RecodeSummary = { ...noCounts(), warnings: [] };
  async function* chunks(): AsyncGenerator<Uint8Array> {
    const ready: Uint8Array[] = [];
    const write = async (bytes: Uint8Array): Promise<void> => {
      if (bytes.length > 0) ready.push(bytes.slice());
    };
    const frames = readSourceFrames(source, schema, { ...format, types: types && { layouts: all, texts: types } });
    for await (const rejects of recodeFrames(recoder, withWarnings(frames, summary.warnings), { write }, summary)) {
      for (const reject of rejects) await onReject?.(reject);
      yield* ready.splice(0);
    }
  }
  const started = chunks();
  return { summary, [Symbol.asyncIterator]: () => started };
}
