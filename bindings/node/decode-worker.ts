// The worker thread of `decode`.

import { Decoder } from "../operations/decode/decoder.js";
import type { DecodeSettings } from "../operations/decode/options.js";
import { type PartResult, writeBodies } from "../operations/decode/write.js";
import { serveData } from "./jobs/serve-data.js";

serveData<DecodeSettings, PartResult>(async (schema, settings, { types }) => {
  const decoder = await Decoder.create(types?.layouts ?? [schema.layout], settings);
  return (frames, open) => writeBodies(decoder, frames, open);
});
