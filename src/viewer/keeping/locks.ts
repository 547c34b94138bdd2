// A tab holds a lock on its open cell, which the browser lifts when the tab goes, however it goes.

/** In milliseconds. After a reload, the last page's lock may linger. */
const PATIENCE = 1000;

/** Resolves with the function that lets go, or with nothing if another tab has the cell. */
export function claim(id: string): Promise<(() => void) | undefined> {
  // Only secure pages have locks. The store's revisions still keep two tabs from overwriting each other.
  if (!navigator.locks) return Promise.resolve(() => undefined);
  const name = `linkwork cell ${id}`;
  return new Promise((resolve) => {
    const hold = () => new Promise<void>((release) => resolve(release));
    const attempt = (isLast: boolean) =>
      navigator.locks
        .request(name, { ifAvailable: true }, (lock): unknown => {
          if (lock) return hold();
          return isLast ? resolve(undefined) : setTimeout(attempt, PATIENCE, true);
        })
        .catch(() => resolve(() => undefined));
    void attempt(false);
  });
}
