/** Things that are stopped together, newest first. Node 20 has no AsyncDisposableStack. */
export type Disposals = AsyncDisposable & {
  add<T extends AsyncDisposable | Disposable>(resource: T): T;
  /** For start-up: when `start` throws, what was added so far is stopped. */
  unlessFailing<T>(start: () => Promise<T>): Promise<T>;
};

export function disposals(): Disposals {
  const resources: (AsyncDisposable | Disposable)[] = [];
  async function disposeOfAll(): Promise<void> {
    await using oldest = resources.shift();
    if (oldest) await disposeOfAll();
  }
  return {
    add(resource) {
      resources.push(resource);
      return resource;
    },
    async unlessFailing(start) {
      try {
        return await start();
      } catch (error) {
        await disposeOfAll();
        throw error;
      }
    },
    [Symbol.asyncDispose]: disposeOfAll,
  };
}
