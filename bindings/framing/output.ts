// Where bytes are written, and how what is written becomes a stream.

export interface Output {
  /** The bytes may be reused once this has resolved. */
  write(bytes: Uint8Array): Promise<void>;
}

/** Turns a function that writes into a stream of copies. Each write waits until the reader asks for more. */
export async function* written(
  produce: (output: Output) => Promise<unknown>,
): AsyncGenerator<Uint8Array, void, undefined> {
  type Offer = { readonly bytes: Uint8Array; resolve(): void; reject(reason: unknown): void };
  let deliver: (offer?: Offer) => void;
  const nextOffer = (): Promise<Offer | undefined> =>
    new Promise((resolve) => {
      deliver = resolve;
    });
  let offered = nextOffer();
  let offer: Offer | undefined;
  let failure: { error: unknown } | undefined;
  let leaving: Error | undefined;
  const write = (bytes: Uint8Array): Promise<void> =>
    leaving ? Promise.reject(leaving) : new Promise((resolve, reject) => deliver({ bytes, resolve, reject }));
  const running = produce({ write })
    .catch((error) => {
      failure = { error };
    })
    .then(() => deliver());
  try {
    for (offer = await offered; offer; offer = await offered) {
      if (offer.bytes.length > 0) yield new Uint8Array(offer.bytes);
      offered = nextOffer();
      offer.resolve();
    }
    if (failure) throw failure.error;
  } finally {
    leaving = new Error("the stream was not read to its end");
    offer?.reject(leaving);
    await running;
  }
}
