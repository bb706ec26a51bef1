// The last release as a rival. FIGURATIVE_BASELINE names the folder of a built clone of it, commit cf2636c.

import { join } from "node:path";
import { pathToFileURL } from "node:url";
import type * as library from "figurative";
import type { Rival } from "./race.js";

export type Library = typeof library;

export const BASELINE: string | undefined = process.env.FIGURATIVE_BASELINE;

/** A tie, less the noise of a measurement. */
export const NO_SLOWER = 0.95;

export async function baselineLibrary(): Promise<Library | undefined> {
  return BASELINE === undefined ? undefined : import(pathToFileURL(join(BASELINE, "dist/index.js")).href);
}

export function baselineRival(target: number, run: Rival["run"]): Rival {
  return { name: "the baseline build", target, run, missing: "FIGURATIVE_BASELINE is not set" };
}
