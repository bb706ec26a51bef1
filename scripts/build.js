// Compiles the kernels, inlines them, and writes the package to dist/.
// With --quick, unchanged kernels are kept and no type declarations are written.

import { execFileSync } from "node:child_process";
import { copyFileSync, readdirSync, readFileSync, rmSync } from "node:fs";
import { createRequire } from "node:module";
import { resolve } from "node:path";
import { build } from "esbuild";
import { buildKernels, MODULE_NAMES } from "./kernels.js";

const MAIN = resolve("bindings/index.ts");
const BUNDLING = {
  outdir: "dist",
  bundle: true,
  format: "esm",
  platform: "neutral",
  target: "es2022",
  packages: "external",
};

function entryPoints() {
  const codePages = readdirSync("bindings/encoding/tables").filter((file) => /^\d[\d-]*\.ts$/.test(file));
  const workers = readdirSync("bindings/node").filter((file) => file.endsWith("-worker.ts"));
  return [
    { in: MAIN, out: "index" },
    { in: "bindings/workerd.ts", out: "workerd" },
    { in: "bindings/node/index.ts", out: "node" },
    { in: "bindings/convert.ts", out: "convert" },
    { in: "bindings/cli/main.ts", out: "cli" },
    ...workers.map((file) => ({ in: `bindings/node/${file}`, out: file.slice(0, -3) })),
    ...codePages.map((file) => ({ in: `bindings/encoding/tables/${file}`, out: `codepages/${file.slice(0, -3)}` })),
  ];
}

/**
 * esbuild makes a chunk for each set of entries that share code, which would cut the main entry into some twenty files.
 * Once every other module imports all of it, it is one.
 */
async function keepMainWhole() {
  const { metafile } = await build({ ...BUNDLING, entryPoints: [MAIN], write: false, metafile: true });
  const inMain = new Set(Object.keys(metafile.inputs).map((file) => resolve(file)));
  // A pool's worker knows no layout and no rule, and starts the sooner for it.
  const staysLight = /pool-worker|task-board|tasks\.ts/;
  function load({ path }) {
    if (inMain.has(path) || staysLight.test(path)) return undefined;
    return { loader: "ts", contents: `${readFileSync(path, "utf8")}\nimport ${JSON.stringify(MAIN)};` };
  }
  return { name: "keep-main-whole", setup: (bundler) => bundler.onLoad({ filter: /\.ts$/ }, load) };
}

const isQuick = process.argv.includes("--quick");
await buildKernels(isQuick);
rmSync("dist", { recursive: true, force: true });
// Bundled and minified, because Node takes longer to load and parse the source than the first call takes to run.
await build({
  ...BUNDLING,
  entryPoints: entryPoints(),
  splitting: true,
  external: ["*.wasm"],
  plugins: [await keepMainWhole()],
  minify: true,
  // For stack traces under --enable-source-maps.
  sourcemap: true,
  sourcesContent: false,
  lineLimit: 200,
});
for (const name of MODULE_NAMES) copyFileSync(`build/${name}.wasm`, `dist/${name}.wasm`);
if (!isQuick) {
  execFileSync(process.execPath, [createRequire(import.meta.url).resolve("typescript/bin/tsc")], { stdio: "inherit" });
}
