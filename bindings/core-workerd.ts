// The core entry under workerd, which forbids compiling WebAssembly and takes it as imported modules.

import { useCompiled } from "./kernel/wasm/module.js";
import { IMPORTED } from "./kernel/wasm/modules/imported.generated.js";

useCompiled(IMPORTED);

export * from "./core.js";
