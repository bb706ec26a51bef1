#!/usr/bin/env node
// The program `figurative`.

import { runCommand } from "./command.js";

// There is nowhere to report that standard error cannot be written.
process.stderr.on("error", () => {});
process.exitCode = await runCommand(process.argv.slice(2));
