// Moved to checks/.

export { sampleOf } from "./checks/sample.js";
