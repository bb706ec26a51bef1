// Converts a file of accounts to Parquet, and then reads it as typed records to find the busiest account.
//
//   convert-accounts SOURCE DATA OUT

import { createReadStream } from "node:fs";
import { FigurativeError } from "figurative";
import { readRecords } from "figurative/convert";
import { decodeFile, readLayout } from "figurative/node";

/** A part of what `figurative layout account.cpy --typescript` prints. */
interface Account {
  "ACCT-ID": string | null;
  "ACCT-VISITS": number | null;
}

const [source, data, out] = process.argv.slice(2);
const stopping = new AbortController();
process.once("SIGINT", () => stopping.abort());

try {
  const layout = readLayout(source);
  const { written, rejected } = await decodeFile(layout, data, {
    out,
    names: "sql",
    as: ["ACCT-OPENED=date:YYYYMMDD"],
    onInvalid: "reject",
    onReject: ({ record, field, cause }) => console.error(`record ${record} is left out: ${field}: ${cause}`),
    onWarning: ({ message }) => console.error(`warning: ${message}`),
    signal: stopping.signal,
  });
  console.log(`${written} written, ${rejected} rejected`);

  let busiest: Account | undefined;
  for await (const account of readRecords<Account>(layout, createReadStream(data), { where: "ACCT-ACTIVE" })) {
    if ((account["ACCT-VISITS"] ?? 0) > (busiest?.["ACCT-VISITS"] ?? -1)) busiest = account;
  }
  console.log(`the busiest active account is ${busiest?.["ACCT-ID"]}`);
} catch (error) {
  if (!(error instanceof FigurativeError)) throw error;
  console.error(`${error.code}: ${error.message}`);
  process.exitCode = 2;
}
