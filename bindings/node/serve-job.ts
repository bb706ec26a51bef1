// What the worker thread of every operation runs. The build writes its script, job-worker.js.

import { workerData } from "node:worker_threads";
import { withCodePages } from "../encoding/load-pages.js";
import { loadHeldLayout } from "../layout/held-layout.js";
import type { Layout } from "../layout/layout.js";
import { loadLayout } from "../layout/schema.js";
import { openSource } from "./file-source.js";
import { servePieces } from "./jobs/serve-pieces.js";
import { loadOperation } from "./operations.js";
import type { WorkerSetup } from "./run.js";
import { ScratchFiles } from "./scratch.js";

export async function serveJob(): Promise<void> {
  const operation = await loadOperation(workerData);

  servePieces(async ({ settings, path, tempDir, scratchFile }: WorkerSetup) => {
    const { layouts, to, toLayouts } = settings as typeof settings & { to?: unknown; toLayouts?: readonly Layout[] };
    // Loaded once: a layout from another thread would be checked again at every use.
    const loaded = await withCodePages(() => ({
      layouts: layouts.map(loadHeldLayout),
      ...(typeof to === "object" && { to: loadLayout(to as Layout), toLayouts: toLayouts?.map(loadLayout) }),
    }));
    const job = await operation.prepare({ ...settings, ...loaded, scratch: new ScratchFiles(tempDir, scratchFile) });
    const source = openSource(path, {}, true);
    return (piece: Parameters<typeof job.run>[1], sink) => job.run(source, piece, sink);
  });
}
