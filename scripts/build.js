// Compiles the kernels, inlines them, and writes the package to dist/.
// With --quick, unchanged kernels are kept and no type declarations are written.

import { execFileSync } from "node:child_process";
import { copyFileSync, readdirSync, rmSync } from "node:fs";
import { createRequire } from "node:module";
import { isAbsolute, resolve } from "node:path";
import { build } from "rolldown";
import { buildCommand } from "./build-command.js";
import { buildKernels, MODULE_NAMES } from "./kernels.js";
import { orderModules } from "./module-order.js";

const ENTRIES = {
  core: "bindings/core.ts",
  index: "bindings/index.ts",
  workerd: "bindings/workerd.ts",
  "core-workerd": "bindings/core-workerd.ts",
  node: "bindings/node/index.ts",
  convert: "bindings/convert.ts",
};

/**
 * Node takes a millisecond for each file, and left to itself the bundler would cut the main entry into dozens. Each
 * chunk holds all that its roots import, less what the chunks before it hold.
 */
const CHUNK_ROOTS = {
  // All that a bundle of constants needs, or a pool's worker.
  base: ["bindings/rules/constants/constant.ts", "bindings/kernel/tasks.ts"],
  core: [ENTRIES.core],
  main: [ENTRIES.index],
};
const groups = Object.entries(CHUNK_ROOTS).map(([name, roots], index, all) => ({
  name,
  test: (id) => roots.some((root) => resolve(root) === resolve(id)),
  priority: all.length - index,
}));

/** Importing a code page registers it, so package.json lists the chunks of code pages as having side effects. */
function chunkFileNames({ name, moduleIds }) {
  const isCodePage = !(name in CHUNK_ROOTS) && moduleIds.some((id) => /tables[\\/]\d/.test(id));
  return `${isCodePage ? "codepages/shared/" : ""}[name]-[hash].js`;
}

function entriesIn(folder, pattern, prefix = "") {
  const files = readdirSync(folder).filter((file) => pattern.test(file));
  return Object.fromEntries(files.map((file) => [prefix + file.slice(0, -3), `${folder}/${file}`]));
}

const isQuick = process.argv.includes("--quick");
await buildKernels(isQuick);
rmSync("dist", { recursive: true, force: true });
await build({
  input: {
    ...ENTRIES,
    ...entriesIn("bindings/node", /-worker\.ts$/),
    ...entriesIn("bindings/encoding/tables", /^\d[\d-]*\.ts$/, "codepages/"),
  },
  platform: "neutral",
  external: (id) => id.endsWith(".wasm") || !(id.startsWith(".") || id.startsWith("bindings") || isAbsolute(id)),
  makeAbsoluteExternalsRelative: false,
  preserveEntrySignatures: "strict",
  plugins: [orderModules(ENTRIES.core)],
  transform: { target: "es2022" },
  output: {
    dir: "dist",
    codeSplitting: { groups },
    chunkFileNames,
    // V8 parses a file of one-byte characters faster.
    charset: "ascii",
    // Node takes longer to parse the source than the first call takes to run.
    minify: true,
    // The marks of pure calls let a user's bundler drop what is not used.
    comments: { annotation: true, jsdoc: false },
    // For stack traces under --enable-source-maps.
    sourcemap: true,
    sourcemapExcludeSources: true,
  },
});
await buildCommand(!isQuick);
for (const name of MODULE_NAMES) copyFileSync(`build/${name}.wasm`, `dist/${name}.wasm`);
if (!isQuick) {
  execFileSync(process.execPath, [createRequire(import.meta.url).resolve("typescript/bin/tsc")], { stdio: "inherit" });
}
