// Every size at which the method changes. docs/internals/architecture.md says how they were measured.

/** Up to here a plain loop is done before a call into wasm, or even into a native method, has begun. */
export const TINY_BYTES = 48;

/**
 * A pattern is doubled to this size at most and then repeated. The block and its copy must both fit in the L1 cache,
 * which has 32 KB on many processors; half this size costs about a tenth more in calls.
 */
export const REPLICATE_BLOCK_BYTES = 10 * 1024;

/** From here on the target has left the cache, where vector stores are level with `memory.copy` or well ahead of it. */
export const VECTOR_STORE_BYTES = 32 * 1024 * 1024;

/** A pattern is compared as a block of at least this size, so that restarting it costs next to nothing. */
export const PATTERN_BLOCK_BYTES = 4096;

/** Bytes from outside linear memory are copied in this many at a time: few calls, and still in the L2 cache when read. */
export const WINDOW_BYTES = 192 * 1024;

/** Copying records in saves nothing on some processors once each is this many bytes longer than the field that is read. */
export const SPARSE_GAP_BYTES = 96;

/** A batch within both of these is compared in JS, which is done before wasm has its tables and returns its results. */
export const FEW_RECORDS = 16;
export const FEW_BYTES = 8 * 1024;

/** A thread takes no less than this, some ten microseconds of work: a smaller share would cost more to hand over. */
export const LEAST_TASK_BYTES = 512 * 1024;

/** Work is cut finer than there are threads, so that a thread that starts late or runs slowly holds up little. */
export const TASKS_PER_THREAD = 4;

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

/** Each of an arena's four slots for rows. Sides of a comparison are gathered into 0 and 1, and projected into 2 and 3. */
export const SLOT_BYTES = 256 * 1024;

/** At most this many records are projected at a time: enough to hide the cost of the calls, and still in the cache. */
export const PROJECTED_RECORDS = 4096;

/** An allocation of this size does not stay in the L2 cache, so prefetching for `classify` saves more than it costs. */
export const UNCACHED_BYTES = 4 * 1024 * 1024;

/** From this many records on, tabulating the results for a constant costs less than weighing each difference. */
export const VERDICT_TABLE_RECORDS = 512;

/** From this length on, a field is worth the call that `memory.copy` is. */
export const NATIVE_COPY_BYTES = 192;
