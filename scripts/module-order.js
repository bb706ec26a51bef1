// Puts the core's modules in the order in which they gzip best.

import { readFileSync } from "node:fs";
import { dirname, resolve, sep } from "node:path";

/** gzip looks back only 32 KB and has one code for each block, so what is alike should stand together. */
const ORDER = [
  ".generated.",
  "/kernel/single/",
  "/kernel/js/",
  "/kernel/projections/",
  "/kernel/",
  "/encoding/",
  "/dialects/",
  "/items/",
  "/rules/store/",
  "/rules/",
  "/syntax/",
  "/layout/",
  "/batch/",
  "/",
];

function importsOf(entry) {
  const files = new Set([entry]);
  for (const file of files) {
    for (const [, path] of readFileSync(file, "utf8").matchAll(
      /^(?:import|export) (?!type )[^;]*? from "(\.[^"]+)\.js";/gm,
    )) {
      files.add(resolve(dirname(file), `${path}.ts`));
    }
  }
  return [...files].slice(1);
}

/** A bundler keeps modules in the order of their first import. None of these does anything when it is loaded. */
export function orderModules(entry) {
  const rank = (file) =>
    ORDER.findIndex((part) => file.slice(resolve("bindings").length).replaceAll(sep, "/").includes(part));
  function transform(code, id) {
    if (resolve(id) !== resolve(entry)) return undefined;
    const files = importsOf(resolve(entry)).sort((left, right) => rank(left) - rank(right));
    return { code: files.map((file) => `import ${JSON.stringify(file)};`).join("") + code, map: null };
  }
  return { name: "module-order", transform };
}
