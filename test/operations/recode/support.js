// Runs `recode` on bytes in memory.

import { dialect, parseLayout } from "../../../bindings/index.ts";
import { recode } from "../../../bindings/operations/recode/stream.ts";
import { fromHex, hex, record } from "../../support/helpers.js";

export async function recoded(from, to, bytes, options = {}) {
  const chunks = [];
  const rejects = [];
  const onReject = options.onInvalid === "reject" ? (reject) => rejects.push(reject) : undefined;
  const stream = recode(from, bytes, { to, onReject, ...options });
  for await (const chunk of stream) chunks.push(chunk);
  return { ...stream.summary, rejects, bytes: Buffer.concat(chunks) };
}

/** Recodes hex under the entries of a record, from `ibm` to `gnucobol` unless `from` and `to` say otherwise. */
export async function recodedHex(
  entries,
  digits,
  { from = dialect("ibm"), to = dialect("gnucobol"), ...options } = {},
) {
  const [source, target] = [from, to].map((rules) => parseLayout(record(...[entries].flat()), rules));
  const result = await recoded(source, target, fromHex(digits.replaceAll(" ", "")), options);
  return { ...result, hex: hex(result.bytes) };
}

export function withRdw(bytes) {
  return Buffer.concat([Buffer.from([(bytes.length + 4) >> 8, (bytes.length + 4) & 255, 0, 0]), bytes]);
}
