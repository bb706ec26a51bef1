// The entry "figurative/node": files and threads.

export { commandLine, inFlags } from "../operations/flags.js";
export {
  type DecodeFileOptions,
  decodeFile,
  type EncodeFileOptions,
  encodeFile,
  type RecodeFileOptions,
  recodeFile,
} from "./convert-files.js";
export { readFileBatches } from "./data-file.js";
export { type InspectFileOptions, inspectFile } from "./inspect-file.js";
export { layoutFile } from "./layout-file.js";
export { writeOutput } from "./output.js";
export { fillFile, initFile, scanFile, selectFile, sortFile, splitFile } from "./record-files.js";
export { folderResolver, type ReadLayoutOptions, readLayout } from "./source-files.js";
export { threadPool } from "./thread-pool.js";
