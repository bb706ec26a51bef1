// Runs `scan`, `select` or `fill` on one thread or on several.

import type { Output } from "../framing/output.js";
import { PASSES, type Pass, type PassName, runPass, type Summaries } from "../operations/pass.js";
import type { DataJob } from "./data.js";

export async function runOnData<Name extends PassName>(
  job: DataJob,
  pass: Pass<Name>,
  output?: Output,
): Promise<Summaries[Name]> {
  if (job.threads === 1) return job.run((frames) => runPass(pass, frames, job.schema, job.options, output));
  let total: Summaries[Name] | undefined;
  await job.runInPieces<Pass<Name>, Summaries[Name]>({
    worker: "pass",
    setup: pass,
    outputFor: output && (() => output),
    onResult(summary) {
      if (total) PASSES[pass.name].add(total, summary);
      total ??= summary;
    },
  });
  // There is always one piece at least.
  return total as Summaries[Name];
}
