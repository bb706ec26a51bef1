// The worker thread of `scan`, `select` and `fill`.

import { type Pass, type PassName, runPass, type Summaries } from "../operations/pass.js";
import { serveData } from "./jobs/serve-data.js";

serveData<Pass<PassName>, Summaries[PassName]>(
  (schema, pass, options) => (frames, open) =>
    runPass(pass, frames, schema, options, options.writes ? open("") : undefined),
);
