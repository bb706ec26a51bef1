// Loads the bundle of the command and the workers from V8's code cache, which takes a third of the time that compiling
// it does. The build puts this text at the start of each script that needs the bundle.

import { createRequire } from "node:module";

/** The cache is named for a hash of the source, since V8 itself compares only their lengths. */
export function loadBundle(url, cacheUrl) {
  const require = createRequire(url);
  const { readFileSync } = require("node:fs");
  const file = require("node:url").fileURLToPath(url);
  let cachedData;
  try {
    cachedData = cacheUrl && readFileSync(cacheUrl);
  } catch {
    return { exports: require(file) };
  }
  // Node finds the source map only of what it has loaded itself.
  if (process.sourceMapsEnabled) return { exports: require(file) };
  const source = `(function (exports, require, module, __filename, __dirname) {${readFileSync(file, "latin1")}\n})`;
  // Under another version of V8, or other flags, the cache is rejected and the source is compiled.
  const script = new (require("node:vm").Script)(source, { filename: file, cachedData });
  const module = new (require("node:module"))(file);
  // The parts that are loaded on demand, such as code pages, must find this copy and its state.
  require.cache[file] = module;
  script.runInThisContext()(module.exports, require, module, file, require("node:path").dirname(file));
  module.loaded = true;
  return { exports: module.exports, script };
}
