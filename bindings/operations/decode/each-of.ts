// Hands out the items of one list after another. An async generator would take several times as long for each item.

export function eachOf<Item>(lists: AsyncGenerator<readonly Item[]>): AsyncIterableIterator<Item> {
  let list: readonly Item[] = [];
  let at = 0;
  /** Calls that come while a list is fetched wait for it, in their order. */
  let fetching: Promise<boolean> | undefined;

  async function fetch(): Promise<boolean> {
    try {
      const { done, value } = await lists.next();
      list = done ? [] : value;
      at = 0;
      return !done;
    } finally {
      fetching = undefined;
    }
  }

  const iterator: AsyncIterableIterator<Item> = {
    next() {
      if (at < list.length) return Promise.resolve({ done: false, value: list[at++] });
      fetching ??= fetch();
      return fetching.then((hasMore) => (hasMore ? iterator.next() : { done: true, value: undefined }));
    },
    async return() {
      await lists.return(undefined);
      list = [];
      return { done: true, value: undefined };
    },
    [Symbol.asyncIterator]: () => iterator,
  };
  return iterator;
}
