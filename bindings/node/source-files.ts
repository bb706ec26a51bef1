// Reads source files, and finds their members in folders.

import { readdirSync, readFileSync, statSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { checkString, listOf } from "../arguments.js";
import type { Dialect } from "../dialects/options.js";
import { fail } from "../errors.js";
import type { Layout } from "../layout/layout.js";
import { MAX_SOURCE_BYTES } from "../source/decode.js";
import type { Language, Resolver } from "../source/members.js";
import { type ParseOptions, parseLayout } from "../source/parse.js";
import { refuseIo } from "./io-errors.js";

/** In the order in which they are tried. */
const EXTENSIONS: Readonly<Record<Language, readonly string[]>> = {
  cobol: [".cpy", ".copy", "", ".dcl", ".cbl", ".cob", ".inc", ".txt"],
  rpg: [".rpgleinc", ".rpginc", "", ".rpgle", ".sqlrpgle", ".rpg", ".mbr", ".txt"],
  dds: [".pf", ".lf", ".dds", "", ".pf38", ".mbr", ".txt", ".dspf", ".prtf"],
};

export function readSourceFile(path: string): Uint8Array {
  try {
    if (statSync(path).size > MAX_SOURCE_BYTES) {
      fail("LIMIT_EXCEEDED", `the source is larger than ${MAX_SOURCE_BYTES} bytes; is it a data file?`, { file: path });
    }
    return readFileSync(path);
  } catch (error) {
    return refuseIo(error, "read", path);
  }
}

/** The entries of a folder that may hold a member, the likeliest first. `wanted` is in lower case. */
function entriesFor(wanted: string, language: Language, entries: readonly string[]): string[] {
  const near = entries.filter((entry) => entry.toLowerCase().startsWith(wanted));
  const extensions = EXTENSIONS[language];
  const exact = extensions.flatMap((extension) => near.filter((entry) => entry.toLowerCase() === wanted + extension));
  if (language === "cobol") return exact;
  // IBM i tools save a member as NAME-Description.EXT.
  const described = near.filter((entry) => entry[wanted.length] === "-");
  const withExtension = (extension: string): string[] =>
    described.filter((entry) => extension !== "" && entry.toLowerCase().endsWith(extension));
  return [...exact, ...extensions.flatMap(withExtension)];
}

/** Finds members in folders, by name in any letter case, with or without the usual extensions. It never leaves them. */
export function folderResolver(folders: readonly string[]): Resolver {
  const roots = listOf(checkString)(folders, "the copy path");
  const listings = new Map<string, string[]>();
  const list = (folder: string): string[] => {
    try {
      if (!listings.has(folder)) listings.set(folder, readdirSync(folder).sort());
    } catch (error) {
      if (roots.includes(folder)) refuseIo(error, "read", folder);
    }
    return listings.get(folder) ?? [];
  };
  return ({ name, library, language }) => {
    const wanted = basename(name.replaceAll("\\", "/")).toLowerCase();
    const libraries = roots.flatMap((root) =>
      list(root)
        .filter((entry) => entry.toLowerCase() === library?.toLowerCase())
        .map((entry) => join(root, entry)),
    );
    for (const folder of [...libraries, ...roots]) {
      for (const entry of entriesFor(wanted, language, list(folder))) {
        const file = join(folder, entry);
        if (statSync(file, { throwIfNoEntry: false })?.isFile()) return { file, source: readSourceFile(file) };
      }
    }
    return undefined;
  };
}

/** What `readLayout` takes. */
export interface ReadLayoutOptions extends Omit<ParseOptions, "file" | "resolve"> {
  /** Folders in which members are looked for, before the file's own. */
  readonly copyPath?: readonly string[];
}

/**
 * `parseLayout` for a file, with its members looked for in `copyPath` and beside it.
 *
 * @example
 * readLayout("account.cpy", dialect("ibm", { codePage: "1047" })).length; // => 300
 */
export function readLayout(path: string, dialect?: Dialect, options: ReadLayoutOptions = {}): Layout {
  const { copyPath = [], ...rest } = options;
  const source = readSourceFile(checkString(path, "the path"));
  return parseLayout(source, dialect, {
    ...rest,
    file: path,
    resolve: folderResolver([...listOf(checkString)(copyPath, "options.copyPath"), dirname(path)]),
  });
}
