// The main entry under workerd.

import { useImportedModules } from "./kernel/precompiled.js";

useImportedModules();

export * from "./index.js";
