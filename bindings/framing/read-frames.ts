// Cuts data into frames, in memory that is used again for each. It needs nothing from Node.

import type { Schema } from "../layout/schema.js";
import type { Frame, FrameOptions } from "./frames.js";
import type { Input } from "./input.js";
import { open } from "./opening.js";
import { readFixed } from "./read-fixed.js";
import { readVariable } from "./read-variable.js";
import { contextOf } from "./recfm/format.js";
import { kindOf } from "./record-format.js";

/** There is always one frame at least. An eager input may end with an empty one, for its trailer. */
export async function* readFrames(input: Input, schema: Schema, options: FrameOptions): AsyncGenerator<Frame> {
  const reading = { input, context: contextOf(schema, options), options };
  const opening = await open(reading);
  yield* kindOf(options) === "f" ? readFixed(reading, opening) : readVariable(reading, opening);
}
