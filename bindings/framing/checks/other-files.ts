// Tells by its first bytes that a file holds no records as it stands.

const SIGNATURES: readonly (readonly [what: string, pattern: RegExp, offset?: number])[] = [
  ["is compressed with gzip; unpack it, or give it a name that ends in .gz", /^1f8b08[01]/],
  ["is a ZIP archive; unpack it first", /^504b0304/],
  ["is compressed with bzip2; unpack it first", /^425a683.314159/],
  ["is compressed with xz; unpack it first", /^fd377a585a00/],
  ["is compressed with Zstandard; unpack it first", /^28b52ffd/],
  ["is compressed with compress; unpack it first", /^1f9d90/],
  ["is a 7-Zip archive; unpack it first", /^377abcaf271c/],
  ["is a tar archive; unpack it first", /^7573746172(00|20)/, 257],
  ["is a TSO XMIT archive; unpack it with RECEIVE first", /^..e0c9d5d4d9f0f1/],
  ["is a Parquet file, which encode turns into records", /^5041523115/],
  ["is an Arrow file, which encode turns into records", /^4152524f57310000/],
];

/** The words that follow "the file", if it is of a known kind. */
export function otherFileKind(head: Uint8Array): string | undefined {
  const hexAt = (offset = 0): string =>
    Array.from(head.subarray(offset, offset + 8), (byte) => byte.toString(16).padStart(2, "0")).join("");
  return SIGNATURES.find(([, pattern, offset]) => pattern.test(hexAt(offset)))?.[0];
}
