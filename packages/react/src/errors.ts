/** Makes `error` an uncaught exception, for a failure that has no caller and no component left to go to. */
export const report = (error: unknown): void =>
  queueMicrotask(() => {
    throw error;
  });

export const expected = (who: string, what: string, got: unknown): TypeError =>
  new TypeError(`${who} expected ${what}, but got ${got === null ? "null" : typeof got}`);
