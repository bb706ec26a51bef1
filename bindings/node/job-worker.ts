// The worker thread of every operation.

import { serveJob } from "./serve-job.js";

await serveJob();
