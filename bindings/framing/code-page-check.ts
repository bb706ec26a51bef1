// Moved to checks/.

export { codePageMismatch, unexpectedUtf8 } from "./checks/code-page-check.js";
