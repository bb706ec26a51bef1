// What decode, encode and recode share: their summary, as JSON or as a line.

import type { Diagnostic } from "../index.js";
import { inFlags } from "../node/index.js";
import { type Flags, jsonOf, printable, refuse, type Terminal } from "./terminal.js";

export function checkJsonFlag({ out = "-", rejects, json }: Flags): void {
  if (json && (out === "-" || rejects === "-")) refuse("--json prints the summary, so the records need --out FILE");
}

export function byType(types: Readonly<Record<string, number>> = {}): string {
  const counts = Object.entries(types).map(([name, count]) => `${count} ${name}`);
  return counts.length > 0 ? ` (${counts.join(", ")})` : "";
}

export async function printSummary(
  terminal: Terminal,
  { json }: Flags,
  summary: object & { readonly warnings?: readonly Diagnostic[] },
  inWords: string,
): Promise<void> {
  if (json) await terminal.print(jsonOf({ ...summary, warnings: summary.warnings?.map(inFlags) }));
  else terminal.note(printable(inWords));
}
