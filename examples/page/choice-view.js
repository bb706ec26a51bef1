// What `inspect` chose for a file: the flags, the evidence, and the other readings that fit.

import { byId, element } from "./dom.js";

function lineOf(flags) {
  return flags.map((word) => (word.includes(" ") ? `"${word}"` : word)).join(" ") || "no flags";
}

function alternativeItem({ flags, reason, field, chosen, value }) {
  const example = field ? `: ${field} is ${JSON.stringify(value)}, not ${JSON.stringify(chosen)}` : "";
  const item = element("li", `${reason}${example}. `);
  item.append(element("code", lineOf(flags)));
  return item;
}

export function showChoice({ flags, notes, alternatives, preview }, showsPreview) {
  byId("flags").textContent = lineOf(flags);
  byId("notes").replaceChildren(...notes.map((note) => element("li", note)));
  byId("doubts").hidden = alternatives.length === 0;
  byId("alternatives").replaceChildren(...alternatives.map(alternativeItem));
  byId("preview").textContent = showsPreview ? preview : "";
  byId("choice").hidden = false;
}
