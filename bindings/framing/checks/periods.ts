// The distances at which data repeats itself, whatever its layout and its code page.

const PROBES = 192;
const MAX_PERIOD = 33 * 1024;
const MAX_PERIODS = 3;
/** A period counts if it has this share of the best one's matches, or a smaller share and divides it. */
const [NEAR_BEST, NEAR_PART] = [0.88, 0.4];

/** 00, each family's space, digits and letters, and all else. */
function kindOf(byte: number): number {
  if (byte === 0 || byte === 0x20 || byte === 0x40) return byte >> 5;
  if ((byte & 15) <= 9 && (byte >> 4 === 3 || byte >> 4 === 15)) return byte < 0x40 ? 3 : 4;
  return byte < 0x40 ? 5 : byte < 0x80 ? 6 : 7;
}

/** For each period, how well the places where the kind of byte changes, as from text to padding, recur at it. */
function matchesOf(bytes: Uint8Array, reach: number): Uint16Array {
  const kinds = Uint8Array.from({ length: 256 }, (_, byte) => kindOf(byte));
  const pairs = new Uint8Array(Math.min(bytes.length, 3 * reach));
  const changes: number[] = [];
  for (let at = 1; at < pairs.length; at++) {
    const [before, after] = [kinds[bytes[at - 1]], kinds[bytes[at]]];
    pairs[at] = 8 * before + after;
    if (before !== after && at < pairs.length - reach) changes.push(at);
  }
  const matches = new Uint16Array(reach + 1);
  for (let index = 0; index < changes.length; index += Math.max(1, changes.length / PROBES)) {
    const at = changes[Math.floor(index)];
    const [pair, byte] = [pairs[at], bytes[at]];
    for (let period = 2; period <= reach; period++)
      if (pairs[at + period] === pair) matches[period] += bytes[at + period] === byte ? 3 : 2;
  }
  return matches;
}

/** The shortest few, up to `most`. Those of fixed records are their length and its multiples. */
export function periodsOf(bytes: Uint8Array, most: number): number[] {
  const matches = matchesOf(bytes, Math.min(MAX_PERIOD, most, bytes.length >> 1));
  const best = matches.reduce((greatest, count) => Math.max(greatest, count), 1);
  const periods: number[] = [];
  for (let period = 2; period < matches.length && periods.length < MAX_PERIODS; period++)
    if (matches[period] >= NEAR_BEST * best) periods.push(period);
  // Values that come round every few records make a multiple of the length look best.
  const [first = 0] = periods;
  let part = 0;
  for (let period = 2; period < first; period++)
    if (first % period === 0 && matches[period] > 1.1 * matches[part]) part = period;
  return matches[part] >= NEAR_PART * best ? [part, ...periods] : periods;
}
