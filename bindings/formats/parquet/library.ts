// Loads parquet-wasm, which is an optional peer dependency.

import { fail } from "../../errors.js";

export type ParquetLibrary = typeof import("parquet-wasm");

export async function loadParquet(): Promise<ParquetLibrary> {
  let library: ParquetLibrary;
  try {
    library = await import("parquet-wasm");
  } catch (error) {
    const { code, message } = error as { code?: string; message: string };
    const cause = code === "ERR_MODULE_NOT_FOUND" ? "is not installed" : `could not be loaded (${message})`;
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
