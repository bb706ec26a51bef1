// The core entry under workerd.

import { useImportedModules } from "./kernel/precompiled.js";

useImportedModules();

export * from "./core.js";
