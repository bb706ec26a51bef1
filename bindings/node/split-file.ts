// Cuts a data file into ranges.

import { checkInteger, checkShape, checkString } from "../arguments.js";
import { fail, ignoreWarning, type Warn } from "../errors.js";
import type { FrameOptions } from "../framing/frames.js";
import { FileInput, refuseReading } from "../framing/read-frames.js";
import { checkCombination, type ReadFormat, readFormatChecks } from "../framing/record-format.js";
import { splitInput } from "../framing/split.js";
import type { Layout } from "../layout/layout.js";
import { type Schema, schemaOf } from "../layout/schema.js";
import type { Progress } from "./data-file.js";
import { openSource } from "./file-source.js";

const MAX_PARTS = 1_000_000;

export async function splitDataFile(
  path: string,
  schema: Schema,
  options: FrameOptions,
  parts: number,
  { warn = ignoreWarning, progress }: { warn?: Warn; progress?: Progress } = {},
): Promise<string[]> {
  checkInteger(parts, "the number of parts", 1, MAX_PARTS);
  const source = openSource(path, { onRead: () => progress?.(0, undefined) });
  try {
    const file = source.file ?? fail("INVALID_ARGUMENT", "only a regular file can be split, since a range is sought");
    return await splitInput(new FileInput(file, options), schema, options, parts, warn);
  } catch (error) {
    return refuseReading(error, source);
  } finally {
    await source.close();
  }
}

/**
 * Cuts a data file at record boundaries into `parts` ranges of about equal size, or fewer if it has fewer records or
 * blocks. Each is a value for the option `range`. Only fixed records can be split without reading the file.
 */
export async function splitFile(
  layout: Layout,
  path: string,
  parts: number,
  format: ReadFormat = {},
): Promise<string[]> {
  const schema = schemaOf(layout);
  const checked = checkShape(format, "the format", readFormatChecks(schema.layout.length));
  checkCombination(checked);
  return splitDataFile(checkString(path, "the path"), schema, checked, parts);
}
