export { folderResolver, type ReadLayoutOptions, readLayout } from "./source-files.js";
