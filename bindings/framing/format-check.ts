// Moved to checks/.

export { hintFor } from "./checks/format-check.js";
export type { Evidence } from "./checks/sample.js";
