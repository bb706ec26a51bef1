// Bundles the command and the workers apart from the library, as one script that starts from V8's code cache.
// Run as a program, it writes that cache.

import { execFileSync } from "node:child_process";
import { createHash } from "node:crypto";
import { chmodSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { isAbsolute, join, resolve } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import { loadBundle } from "./launcher.js";

const BUNDLE = "program.cjs";
const ENTRY = "\0program";

/** These are in the script itself, where what is not run costs little. All else that is loaded on demand stays so. */
const USUAL_MODULES = [
  "node/jobs/run-pieces",
  "operations/decode/operation",
  "operations/encode/operation",
  "operations/fill/fill",
  "operations/init",
  "operations/scan",
  "operations/select",
];

const SCRIPTS = {
  "cli.js": "process.exitCode = await program.runCommand(process.argv.slice(2));",
  "job-worker.js": "await program.serveJob();",
  // For the tests, which run the command within their own process.
  "command.js": "export const { runCommand } = program;",
};

function entrySource() {
  const pathOf = (module) => JSON.stringify(resolve(`bindings/${module}.ts`));
  return [
    `export { runCommand } from ${pathOf("cli/command")};`,
    `export { serveJob } from ${pathOf("node/serve-job")};`,
    ...USUAL_MODULES.map((module) => `import ${pathOf(module)};`),
  ].join("\n");
}

/** The cache holds the functions that have run, so the usual commands are run first. */
async function writeCache(cacheFile) {
  const { exports, script } = loadBundle(pathToFileURL(join("dist", BUNDLE)));
  const folder = mkdtempSync(join(tmpdir(), "figurative-"));
  const [data, csv, jsonl] = ["a.dat", "a.csv", "a.jsonl"].map((name) => join(folder, name));
  const commands = [
    ["encode", "examples/accounts.csv", "--out", data],
    ["decode", data, "--out", csv],
    ["decode", data, "--out", jsonl, "--where", "ACCT-BALANCE > 0"],
    ["scan", data],
  ];
  try {
    for (const [command, ...words] of commands) {
      if ((await exports.runCommand([command, "examples/account.cpy", ...words])) !== 0) process.exit(1);
    }
  } finally {
    rmSync(folder, { recursive: true });
  }
  writeFileSync(cacheFile, script.createCachedData());
}

/** Writes into dist/. Without `withCache`, the scripts load the bundle as Node does. */
export async function buildCommand(withCache) {
  const { build } = await import("rolldown");
  await build({
    input: { program: ENTRY },
    platform: "node",
    external: (id) => id !== ENTRY && !id.startsWith(".") && !isAbsolute(id),
    plugins: [
      {
        name: "entry",
        resolveId: (id) => (id === ENTRY ? id : undefined),
        load: (id) => (id === ENTRY ? entrySource() : undefined),
      },
    ],
    // The chunks take what they share from the script itself, which then needs no other file.
    preserveEntrySignatures: "allow-extension",
    checks: { ineffectiveDynamicImport: false },
    transform: { target: "es2022" },
    output: {
      dir: "dist",
      format: "cjs",
      // A script from the cache cannot call `import`.
      dynamicImportInCjs: false,
      entryFileNames: BUNDLE,
      chunkFileNames: "program/[name]-[hash].cjs",
      charset: "ascii",
      minify: true,
      sourcemap: true,
      sourcemapExcludeSources: true,
    },
  });
  const source = readFileSync(join("dist", BUNDLE));
  if (source.some((byte) => byte > 0x7f)) throw new Error(`${BUNDLE} is read as Latin-1, so it must be ASCII`);
  const cache = `program-${createHash("sha256").update(source).digest("hex").slice(0, 16)}.cache`;
  const launcher = readFileSync("scripts/launcher.js", "utf8").replace("export function", "function");
  const urls = [BUNDLE, cache].map((name) => `new URL("./${name}", import.meta.url)`).join(", ");
  for (const [name, start] of Object.entries(SCRIPTS)) {
    const script = `${launcher}\nconst program = loadBundle(${urls}).exports;\n${start}\n`;
    writeFileSync(join("dist", name), name === "cli.js" ? `#!/usr/bin/env node\n${script}` : script);
  }
  chmodSync("dist/cli.js", 0o755);
  if (!withCache) return;
  // The cache is good only under the flags that it was made with.
  const env = { ...process.env, NODE_OPTIONS: "" };
  execFileSync(process.execPath, [fileURLToPath(import.meta.url), join("dist", cache)], { env, stdio: "pipe" });
}

if (process.argv[1] === fileURLToPath(import.meta.url)) await writeCache(process.argv[2]);
