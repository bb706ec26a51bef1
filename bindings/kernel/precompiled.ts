// For workerd, which forbids compiling WebAssembly and takes it as imported modules.

import { useCompiled } from "./wasm/module.js";
import { IMPORTED } from "./wasm/modules/imported.generated.js";

export function useImportedModules(): void {
  useCompiled(IMPORTED);
}
