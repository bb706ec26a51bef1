// Loads parquet-wasm, which is an optional peer dependency.

import { fail } from "../../errors.js";
import { builtInModule } from "../built-in.js";

export type ParquetLibrary = typeof import("parquet-wasm");

interface Loader {
  (path: string): ParquetLibrary;
  resolve(name: string): string;
  cache: Record<string, unknown>;
}

/** An instance of our own, once the one that the whole program shares has trapped. */
let own: ParquetLibrary | undefined;
let hasTrapped = false;

/** A trap leaves its call's memory and stack in use for good, so that in the end every call would fail. */
export function discardParquet(): void {
  hasTrapped = true;
}

/** Only Node can load a module twice. The program's own copy stays as it is. */
function loadAnew(): ParquetLibrary | undefined {
  const load = builtInModule<{ createRequire(from: string): Loader }>("module")?.createRequire(import.meta.url);
  if (!load) return undefined;
  const path = load.resolve("parquet-wasm");
  const shared = load.cache[path];
  delete load.cache[path];
  try {
    return load(path);
  } finally {
    if (shared) load.cache[path] = shared;
  }
}

function renewed(): ParquetLibrary | undefined {
  try {
    if (hasTrapped) own = loadAnew();
  } catch {
    // It is in a bundle, where the instance that there is has to do.
  }
  hasTrapped = false;
  return own;
}

export async function loadParquet(): Promise<ParquetLibrary> {
  let library: ParquetLibrary;
  try {
    library = renewed() ?? (await import("parquet-wasm"));
  } catch (error) {
    const { code, message } = error as { code?: string; message: string };
    const cause = code?.endsWith("MODULE_NOT_FOUND") ? "is not installed" : `could not be loaded (${message})`;
    return fail(
      "BACKEND_UNAVAILABLE",
      `Parquet needs the package parquet-wasm, which ${cause}; run: npm install parquet-wasm`,
    );
  }
  // Outside Node it fetches its WebAssembly when told to.
  const { default: start } = library as { default?: unknown };
  if (typeof start === "function") await start();
  return library;
}
