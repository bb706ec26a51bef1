// Compiles each module of kernels, and writes it as a TypeScript file for the bundler to inline.

import { mkdirSync, readdirSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { basename, dirname, join, posix, sep } from "node:path";

const GENERATED = "bindings/kernel/wasm/modules";
/** The import's name, the kind "memory", and the flag for limits with a maximum. */
const MEMORY_IMPORT = Buffer.from("\x03env\x06memory\x02\x01", "latin1");

/** A folder with an index.ts is a module of its own, which is compiled only by the programs that use it. */
const SOURCES = readdirSync("assembly", { recursive: true }).filter((file) => file.endsWith(".ts"));
const FOLDERS = SOURCES.filter((file) => basename(file) === "index.ts").map(dirname);

const nameOf = (folder) => (folder === "." ? "core" : folder.replaceAll(sep, "-"));

export const MODULE_NAMES = FOLDERS.map(nameOf);

/** A module's entry, and all that it imports. */
function sourcesOf(folder) {
  const files = new Set([join("assembly", folder, "index.ts")]);
  for (const file of files) {
    for (const [, path] of readFileSync(file, "utf8").matchAll(/ from "(\.[^"]+)";/g)) {
      files.add(join(dirname(file), `${path}.ts`));
    }
  }
  return [...files];
}

function isCurrent(folder, output) {
  const timeOf = (file) => statSync(file, { throwIfNoEntry: false })?.mtimeMs ?? 0;
  const built = Math.min(timeOf(output), timeOf(`build/${nameOf(folder)}.wasm`));
  return ["scripts/kernels.js", "asconfig.json", ...sourcesOf(folder)].every((file) => timeOf(file) < built);
}

async function compile(folder) {
  const { default: asc } = await import("assemblyscript/asc");
  const name = nameOf(folder);
  const entry = posix.join("assembly", ...folder.split(sep), "index.ts");
  const files = ["--outFile", `build/${name}.wasm`, "--textFile", `build/${name}.wat`];
  const streams = { stdout: process.stdout, stderr: process.stderr };
  const { error } = await asc.main([entry, "--config", "asconfig.json", ...files], streams);
  if (error) throw error;
  if (/^ \(data /m.test(readFileSync(`build/${name}.wat`, "utf8"))) {
    throw new Error(`${entry} has static data, which would overwrite the caller's records`);
  }
  return readFileSync(`build/${name}.wasm`);
}

/** The text that `binaryOf` in bindings/kernel/wasm/module.ts reads. */
function textOf(binary) {
  return Array.from(binary, (byte) => "#".repeat(byte / 87) + String.fromCharCode(0x28 + (byte % 87))).join("");
}

/** The same modules as imports, which the bundler leaves for the host to resolve beside the bundle. */
function writeImports() {
  const imports = MODULE_NAMES.map((name, index) => `import module${index} from "./${name}.wasm";\n`);
  const members = MODULE_NAMES.map((name, index) => `"${name}": module${index}`);
  const table = `export const IMPORTED: Record<string, WebAssembly.Module> = { ${members.join(", ")} };\n`;
  writeFileSync(`${GENERATED}/imported.generated.ts`, `// @ts-nocheck\n${imports.join("")}${table}`);
}

/** With `onlyChanged`, a module that is newer than its sources is left as it is. */
export async function buildKernels(onlyChanged) {
  mkdirSync(GENERATED, { recursive: true });
  writeImports();
  for (const folder of FOLDERS) {
    const name = nameOf(folder);
    const output = `${GENERATED}/${name}.generated.ts`;
    if (onlyChanged && isCurrent(folder, output)) continue;
    const binary = await compile(folder);
    const memoryImport = binary.indexOf(MEMORY_IMPORT);
    if (memoryImport < 0) throw new Error(`the module ${name} does not import its memory`);
    const memoryFlagsAt = memoryImport + MEMORY_IMPORT.length - 1;
    writeFileSync(
      output,
      `import type { KernelModule } from "../module.js";\n` +
        `export const MODULE: KernelModule = { name: "${name}", text: ${JSON.stringify(textOf(binary))}, memoryFlagsAt: ${memoryFlagsAt} };\n`,
    );
  }
}
