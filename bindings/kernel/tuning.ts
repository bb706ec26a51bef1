// Every size at which the method changes. docs/performance.md says how they were measured.

/** Up to here a plain loop is done before a call into wasm, or even into a native method, has begun. */
export const TINY_BYTES = 48;

/** A pattern is doubled to this size and then repeated: few calls, from a source that stays in the L1 cache. */
export const REPLICATE_BLOCK_BYTES = 20 * 1024;

/**
 * From here on the target has left the cache, and vector stores beat a native copy. Below it `copyWithin` does the
 * copying, being as fast as `memory.copy` at its best, and steadier.
 */
export const VECTOR_STORE_BYTES = 32 * 1024 * 1024;

/** A pattern is compared as a block of at least this size, so that restarting it costs next to nothing. */
export const PATTERN_BLOCK_BYTES = 4096;

/** Bytes from outside linear memory are copied in this many at a time: few calls, and still in the L2 cache when read. */
export const WINDOW_BYTES = 192 * 1024;

/** Copying records in costs more than wasm saves once each is this many bytes longer than the field that is read. */
export const SPARSE_GAP_BYTES = 400;

/** Work of several passes takes this many bytes of records at a time, so that later passes hit the L2 cache. */
export const PASS_BYTES = 512 * 1024;

/** Below this a native compare of two blocks costs more in its call than it saves. */
export const NATIVE_COMPARE_BYTES = 256;

/** Up to this many ties, an insertion sort beats clearing and summing a radix pass's 256 counters. */
export const INSERTION_SORT_LIMIT = 48;

/** A masked fill joins records shorter than this, so that its vectors are full. */
export const MASK_TILE_BYTES = 256;

/** Comparisons that feed a bitmap take at most this many records at a time, so that their results stay in the cache. */
export const RESULT_BLOCK = 32 * 1024;

/** An allocation of this size does not stay in the L2 cache, so prefetching for `classify` saves more than it costs. */
export const UNCACHED_BYTES = 4 * 1024 * 1024;

/** From this many records on, tabulating the results for a constant costs less than weighing each difference. */
export const VERDICT_TABLE_RECORDS = 512;

/** From this length on, a field is worth the call that `memory.copy` is. */
export const NATIVE_COPY_BYTES = 192;
