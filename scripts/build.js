// Compiles the kernels, inlines them, and writes the package to dist/.

import { execFileSync } from "node:child_process";
import { readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import asc from "assemblyscript/asc";
import { build } from "esbuild";

const { error } = await asc.main(["--config", "asconfig.json"], { stdout: process.stdout, stderr: process.stderr });
if (error) throw error;
const base64 = readFileSync("build/kernels.wasm").toString("base64");
writeFileSync("bindings/kernel/wasm/binary.generated.ts", `export const KERNELS_BASE64: string = "${base64}";\n`);

rmSync("dist", { recursive: true, force: true });
const mixedPages = readdirSync("bindings/encoding/tables").filter((file) => /^\d+\.ts$/.test(file));
// Bundled, because Node takes longer to load a hundred small modules than the first call takes to run.
await build({
  entryPoints: [
    { in: "bindings/index.ts", out: "index" },
    { in: "bindings/node/index.ts", out: "node" },
    { in: "bindings/cli/main.ts", out: "cli" },
    ...mixedPages.map((file) => ({ in: `bindings/encoding/tables/${file}`, out: `codepages/${file.slice(0, -3)}` })),
  ],
  outdir: "dist",
  bundle: true,
  splitting: true,
  format: "esm",
  platform: "neutral",
  target: "es2022",
  packages: "external",
  // Names are kept for stack traces; the rest only lengthens the import.
  minifyWhitespace: true,
  minifySyntax: true,
  lineLimit: 200,
});
execFileSync(process.execPath, [createRequire(import.meta.url).resolve("typescript/bin/tsc")], { stdio: "inherit" });
