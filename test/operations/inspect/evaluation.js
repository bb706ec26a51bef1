// Holds what `inspect` finds against the true values of a generated file.

import { FigurativeError } from "../../../bindings/index.ts";
import { inspect } from "../../../bindings/operations/inspect/inspect.ts";
import { decoded, exactJsonLines } from "../decode/helpers.js";

function leavesOf(value, name) {
  if (value === null || name === "_type") return [];
  if (typeof value !== "object") return [`${name}=${value}`];
  return Object.entries(value).flatMap(([key, inner]) => leavesOf(inner, Array.isArray(value) ? name : key));
}

/** The same whether the records are told apart by types or by overlays. */
async function valuesOf(layout, data, options) {
  const { text } = await decoded(layout, data, { ...options, force: true, backend: "js" });
  return exactJsonLines(text)
    .map((row) => leavesOf(row).join())
    .join("\n");
}

/** `right`; or `unsure`, which a refusal is too; or `wrong`, with no alternative. */
export async function outcomeOf({ source, data, layout, options }) {
  const truth = await valuesOf(layout, data, options);
  let found;
  try {
    found = await inspect(source, data, source.startsWith("**free") ? {} : { format: "free" });
    const isRight = (await valuesOf(found.layout, data, found.options)) === truth;
    return { found, outcome: isRight ? "right" : found.alternatives.length > 0 ? "unsure" : "wrong" };
  } catch (error) {
    if (!(error instanceof FigurativeError)) throw error;
    return { found, error, outcome: found?.alternatives.length === 0 ? "wrong" : "unsure" };
  }
}
