// A worker thread of the command `recode`.

import { withCodePages } from "../encoding/load-pages.js";
import { loadLayout } from "../layout/schema.js";
import { FrameRecoder, type RecodeCounts, type RecodeWork, writeRecoded } from "../operations/recode/frames.js";
import { serveData } from "./jobs/serve-data.js";

serveData<RecodeWork, RecodeCounts>(async (_, work) => {
  const load = (): RecodeWork => ({
    ...work,
    layouts: work.layouts.map(loadLayout),
    targets: work.targets.map(loadLayout),
  });
  const recoder = new FrameRecoder(await withCodePages(load));
  return (frames, open) => writeRecoded(recoder, frames, open);
});
