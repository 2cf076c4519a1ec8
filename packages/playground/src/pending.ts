// As in Node, a program lasts while the host still owes it something. A browser does not say whether it does, so every
// function of the host is wrapped, and what it starts is counted until it ends.

type Fn = (this: unknown, ...args: unknown[]) => unknown;

const { setTimeout, clearTimeout } = self as Window;
const pending = new Set<unknown>();
let onChange = (): void => {};

function begin(key: unknown): void {
  pending.add(key);
  onChange();
}

function end(key: unknown): void {
  if (pending.delete(key)) onChange();
}

/** The caller must use the promise that this gives, so that a rejection which it ignores is still reported. */
export function untilSettled<T>(promise: Promise<T>): Promise<T> {
  begin(promise);
  return promise.finally(() => end(promise));
}

function untilEvent(target: EventTarget, ...types: string[]): void {
  begin(target);
  for (const type of types) target.addEventListener(type, () => end(target), { once: true });
}

/** Notes what a call on `receiver` has started, by its `result`. */
function noteCall(name: string, receiver: unknown, result: unknown): unknown {
  if (result instanceof Promise) return untilSettled(result);
  if (result instanceof IDBRequest) untilEvent(result, "success", "error");
  else if (result instanceof AbortSignal && name === "timeout") untilEvent(result, "abort");
  else if (receiver instanceof FileReader && name.startsWith("readAs")) untilEvent(receiver, "loadend");
  return result;
}

const propertiesOf = (holder: object) => Object.entries(Object.getOwnPropertyDescriptors(holder));

/** The host's methods are enumerable, and the language's own are not. */
function watchMethods(holder: object | undefined): void {
  for (const [name, { value, enumerable, writable }] of propertiesOf(holder ?? {})) {
    if (typeof value !== "function" || !enumerable || !writable) continue;
    const apply = (target: Fn, receiver: unknown, args: unknown[]) =>
      noteCall(name, receiver, Reflect.apply(target, receiver, args));
    Reflect.set(holder!, name, new Proxy(value, { apply }));
  }
}

/** `set` schedules a callback and gives a number, which `clear` takes. The numbers of each `family` are distinct. */
function watchTimer(family: string, set: string, clear: string, repeats = false): void {
  const [schedule, cancel]: (Fn | undefined)[] = [Reflect.get(self, set), Reflect.get(self, clear)];
  if (!schedule || !cancel) return;
  Reflect.set(self, set, (callback: Fn, ...rest: unknown[]) => {
    if (typeof callback !== "function") throw new TypeError(`${set} expected a function, but got ${typeof callback}`);
    const fire = (...args: unknown[]): void => {
      if (!repeats) end(`${family} ${id}`);
      callback(...args);
    };
    const id = schedule.call(self, fire, ...rest);
    begin(`${family} ${id}`);
    return id;
  });
  Reflect.set(self, clear, (id: unknown) => {
    end(`${family} ${id}`);
    cancel.call(self, id);
  });
}

function watchHost(): void {
  for (let each = self; each !== EventTarget.prototype; each = Object.getPrototypeOf(each)) watchMethods(each);
  for (const [name, { value }] of propertiesOf(self)) {
    if (!/^[A-Z]/.test(name) || Object(value) !== value) continue;
    watchMethods(value);
    watchMethods(value.prototype);
  }
  // No global leads to the methods of a stream's iterator.
  const iterator = new ReadableStream()[Symbol.asyncIterator]?.();
  watchMethods(iterator && Object.getPrototypeOf(iterator));
  watchTimer("timer", "setTimeout", "clearTimeout");
  watchTimer("timer", "setInterval", "clearInterval", true);
  watchTimer("frame", "requestAnimationFrame", "cancelAnimationFrame");
}

/** Long enough for a message that is on its way, and for the report of an unhandled rejection. */
const QUIET_MS = 10;

/**
 * Calls `busy` when the program starts something, and `idle` when nothing has been pending for a moment. Gives a
 * function for any other sign of life, which has the same effect.
 */
export function watchPending(busy: () => void, idle: () => void): () => void {
  let timer: number | undefined;
  watchHost();
  return (onChange = () => {
    busy();
    clearTimeout(timer);
    if (pending.size === 0) timer = setTimeout(idle, QUIET_MS);
  });
}
