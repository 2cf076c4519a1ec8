// A model of effc/std, written on the public forms. It is analysed and never run, so it keeps only what the checker can
// see: which callbacks are called, under which handlers, and where values go. A variable holds all that is ever
// assigned to it, and both sides of a condition are taken, so `maybe ? a : b` means "either".

/**
 * What the public forms cannot say. Only the model can import it.
 *
 * - `handleSpanning` is `handle`, but lasts until its body's promise settles, and may suspend an async function.
 * - `handleTags(effect, body, clauses, handlers)` is that, but lets pass a failure whose tag has no handler.
 * - `onlyIf(value, then)` calls `then` if `value` is ever given.
 * - `providers()` is a function that runs a body under the handlers of the providers above the current component, and
 *   `provide(under, children)` is an element that makes `under` that function for its children.
 * - `useEffect` is React's.
 * - `settled(value)` is what `await value` gives, in a function that is not async.
 */
export const INTRINSICS = "effc:model";

const CONTEXT = `
export class StdError extends Error {}

const later = (run) => async (...args) => { const [result, other] = run(...args); return [await result, other]; };

export const reader = (name, fallback) => {
  const Reader = effect(name, { get: "once" }, { get: fallback });
  const provide = (value, body) => handle(Reader, () => body(), { get: () => value });
  return { effect: Reader, get: () => perform(Reader.get()), provide, as: (value) => (body) => provide(value, body) };
};

export const state = (name) => {
  const State = effect(name, { get: "once", set: "once" });
  const get = () => perform(State.get());
  const set = (value) => { perform(State.set(value)); };
  const update = (change) => { const value = change(get()); set(value); return value; };
  const run = (initial, body) => {
    let current = initial;
    return [handle(State, () => body(), { get: () => current, set(value) { current = value; } }), current];
  };
  return { effect: State, get, set, update, run, runShared: run, runAsync: later(run) };
};

export const writer = (name) => {
  const Writer = effect(name, { write: "once" });
  const into = (sink, body) => handle(Writer, () => body(), { write(entry) { sink(entry); } });
  const collect = (body) => {
    const entries = [];
    return [into((entry) => entries.push(entry), body), entries];
  };
  const write = (entry) => { perform(Writer.write(entry)); };
  return { effect: Writer, write, collect, collectAsync: later(collect), into };
};

const Jump = effect("Restart", { to: "once" });
const offer = (jump, restarts) => {
  const offered = {};
  for (const [name, restart] of Object.entries(restarts))
    offered[name] = (...args) => ({ take: () => perform(jump.to(() => restart(...args))) });
  return offered;
};

/** Code that is shown a failure may pass on only some tags, so it is shown a copy whose tag is not known. */
const shown = (error) => ({ __proto__: error, ...error });

export const failure = (name) => {
  const Failure = effect(name, { raise: "once" });
  const asResult = {
    raise: { abort: (error) => ({ ok: false, error: shown(error) }) },
    return: (value) => ({ ok: true, value }),
  };
  const offering = (body, restarts) => (jump) =>
    handle(Failure, () => body(), {
      raise: (error, inner) => perform(Failure.raise(error, { ...offer(jump, restarts), ...inner })),
    });
  return {
    effect: Failure,
    raise: (error) => perform(Failure.raise(error, {})).take(),
    attempt: (body) => handle(Failure, () => body(), asResult),
    attemptAsync: (body) => handleAsync(Failure, () => body(), asResult),
    catch: (body, fallback) =>
      handleSpanning(Failure, () => body(), { raise: { abort: (error) => fallback(shown(error)) } }),
    catchTags: (body, handlers) =>
      handleTags(Failure, () => body(), { raise: { abort: (error) => handlers[error.tag](shown(error)) } }, handlers),
    restartable: (body, restarts) =>
      handleSpanning(Jump, offering(body, restarts), { to: { abort: (restart) => restart() } }),
    recover: (body, choose) =>
      handle(Failure, () => body(), {
        raise: (error, restarts) => choose(shown(error), restarts) ?? perform(Failure.raise(shown(error), restarts)),
      }),
  };
};

/** The clauses of a handler that gathers callbacks, and calls them as it ends. */
const gathering = () => {
  const callbacks = [];
  const add = (callback) => { callbacks.push(callback); };
  const finish = (value) => { for (const callback of callbacks) settled(callback()); return value; };
  return { add, finish };
};

const Resources = effect("Resources", { cleanups: "once" });
export const withResources = (body) => {
  const { add, finish } = gathering();
  return handleSpanning(Resources, () => body(), { cleanups: () => add, return: finish });
};
export const defer = (cleanup) => perform(Resources.cleanups())(cleanup);
export const onExit = (cleanup) => defer(() => cleanup({ ok: maybe }));
export const acquire = (open, close) => { const resource = open(); defer(() => close(maybe ? resource : settled(resource))); return resource; };

const Transaction = effect("Transaction", { undos: "once" }, { undos: () => () => {} });
export const transaction = (states, body) => {
  const { add, finish } = gathering();
  return handleSpanning(Transaction, () => body(), { undos: () => add, return: finish });
};
export const onRollback = (undo) => perform(Transaction.undos())(undo);
`;

/** Followed through a scheduler, every fiber would look like every other. Here each runs where it is started. */
const FIBERS = `
const Async = effect("Async", { fiber: "once", suspend: "once" });
const FIBER = { fiber() {}, suspend: { control: (resume) => resume() } };
const running = () => { perform(Async.fiber()); };
const suspend = () => { perform(Async.suspend()); };
const inFiber = (body) => settled(handleSpanning(Async, () => body(), FIBER));

export const runFibers = (body) => handle(Async, () => body(), FIBER);
export const runAsync = async (body) => { await 0; return new Promise((resolve) => resolve(inFiber(body))); };
export const explore = async (body) => { await runAsync(body); return 0; };

export const signal = () => (running(), new AbortController().signal);
export const wait = (promise) => {
  suspend();
  return settled(typeof promise === "function" ? promise(new AbortController().signal) : promise);
};
export const sleep = () => suspend();
export const pause = () => suspend();
export const now = () => 0;
export const virtualClock = () => ({ now, after: () => () => {}, skip: () => true, advance() {} });

export const shield = (body) => body();
export const scope = (body) => (suspend(), inFiber(body));
export const timeout = (ms, body) => scope(body);
export const all = (tasks) => (suspend(), [...tasks].map((task) => inFiber(task)));
export const race = (tasks) => all(tasks)[0];
export const retry = (body, { delay, when, on } = {}) => {
  for (;;) {
    suspend();
    const error = maybe ? maybe : on?.attempt(() => scope(() => body(0))).error;
    when?.(error);
    if (typeof delay === "function") delay(0, error);
    // The last attempt's failure is not caught.
    const value = settled(body(0));
    if (maybe) return value;
  }
};
export const backoff = () => () => 0;
export const fork = (body) => {
  running();
  const value = inFiber(body);
  return { name: "", status: "", join: () => (suspend(), value), cancel() {} };
};

export const channel = () => {
  let held;
  const trySend = (value) => { held = value; return true; };
  return {
    closed: false,
    trySend,
    send(value) { trySend(value); suspend(); },
    receive: () => (suspend(), held),
    forEach(each) { while (maybe) { suspend(); each(held); } },
    close() {},
    onReceive: (next, onClose) => ({ take: () => (maybe ? next(held) : onClose?.()) }),
    onSend: (value, next) => ({ take: () => (trySend(value), next()) }),
  };
};
export const select = (cases, { otherwise } = {}) => {
  suspend();
  for (const one of cases) if (maybe) return one.take();
  return otherwise?.();
};
export const actor = (body) => {
  let held;
  const send = (message) => { held = message; };
  const ask = (make) => { let answer; send(make((given) => { answer = given; })); suspend(); return answer; };
  const address = { send, ask, stop() {} };
  fork(() => body({ ...address, receive: () => (suspend(), held) }));
  return address;
};
`;

/** These wait only where there is a fiber, which the model cannot say. So here they never do. */
const SERVICES = `
export const semaphore = () => ({ run: (body) => body() });
export const rateLimiter = semaphore;
export const pool = ({ open, close, reuse }) => ({
  use(body) {
    const resource = settled(open());
    const result = body(resource);
    reuse?.(resource, { ok: maybe });
    settled(close(resource));
    return result;
  },
  close() {},
});

const Services = effect("Services", { build: "once" });
export const withServices = (body) =>
  handle(Services, () => body(), { build: (build) => inFiber(() => withServices(() => withResources(build))) });
export const service = (name, build) => {
  const Fake = effect(name, { get: "once" }, { get: () => perform(Services.build(build)) });
  // A fake may stand for any of the builds below it, so none is followed.
  const provide = (fake, body) => handle([Fake, Services], () => body(), { get: () => fake, build() {} });
  return { name, get: () => perform(Fake.get()), provide, as: (fake) => (body) => provide(fake, body) };
};
`;

/** Each step of a suspended body may do all that the body does, so each runs the whole of it. */
const ITERATION = `
const Iterate = effect("Iterate", { emit: "once" });
const Pipe = effect("Pipe", { emit: "once" });
const End = effect("Pipe", { stop: "once" });

const iterator = (next) =>
  ({ next: () => ({ done: false, value: next() }), return: (value) => ({ done: true, value }) });

export const iterate = (walker) =>
  iterator(() => {
    let emitted;
    handle(Iterate, (own) => { walker((value) => { emitted = value; perform(own.emit()); }); }, {
      emit: { control: (resume) => resume() },
    });
    return emitted;
  });

export const iterateAsync = (walker) => {
  const values = [];
  settled(runAsync(() => walker((value) => { values.push(value); }, new AbortController().signal)));
  return (async function* () { yield* values; })();
};

/** Runs one part of a pipe. Every part may take what any other emits. */
const runPart = (part, joint) =>
  handle(End, (end) => {
    const take = (atEnd) => (maybe ? joint.value : (atEnd ?? perform(end.stop())));
    return handle(Pipe, (own) => part(take, (value) => { joint.value = value; perform(own.emit()); }), {
      emit: { control: (resume) => resume() },
    });
  }, { stop: { abort() {} } });

export const pipe = (source, ...parts) => {
  const joint = {};
  runPart((take, emit) => source(emit), joint);
  return parts.map((part) => runPart(part, joint))[0];
};

const Co = effect("Coroutine", { yield: "once" });
const create = (body) => {
  let input, output;
  const step = () => {
    const run = (own) => { output = body(input, { yield: (value) => perform(own.yield(value)) }); };
    handle(Co, run, { yield: { control: (resume, value) => { output = value; return resume(input); } } });
    return { done: false, value: output };
  };
  return { status: "", resume: (value) => { input = value; return step(); }, throw: step, close() {} };
};
const wrap = (body) => { const { resume } = create(body); return (input) => resume(input).value; };

const Transfer = effect("Coroutine", { transfer: "once" }, { transfer: (to, value) => to.enter(value) });
const transfer = (to, value) => perform(Transfer.transfer(to, value));
const symmetric = (body) => ({
  status: "",
  close() {},
  enter: (input) =>
    handle(Transfer, () => body(input, { transfer, main: { enter: (value) => value } }), {
      transfer: { control: (resume, to, value) => resume(to.enter(value)) },
    }),
});

export const coroutine = { create, wrap, yield: (output) => perform(Co.yield(output)), symmetric, transfer };
`;

const SEARCH = `
export const Search = effect("Search", { choose: "multi", fail: "once" });
const Cut = effect("Cut", { limit: "once" });
const Weight = effect("Inference", { scale: "once" });
const Input = effect("Parser", { position: "once" });

export const choose = (options) => perform(Search.choose(options));
export const fail = () => perform(Search.fail());
export const cut = () => { perform(Cut.limit()); };
export const rule = (body) => (cut(), body());

const first = (body) =>
  handle([Cut, Search], () => body(), {
    choose: { control: (resume, options) => resume([...options][0]) },
    fail: { abort() {} },
    limit() {},
  });
export const search = { first, all: (body) => [first(body)], lazy: (body) => iterator(() => first(body)) };

export const observe = () => { if (maybe) fail(); perform(Weight.scale()); };
export const sample = (weighted) => { const [value] = choose(weighted); observe(); return value; };
export const flip = () => sample([[true, 1]]);
export const infer = (model, { key } = {}) => {
  const value = first(() => handle(Weight, () => model(), { scale() {} }));
  key?.(value);
  return new Map([[value, 1]]);
};

const position = () => perform(Input.position());
const token = () => { position(); if (maybe) fail(); return ""; };
const optional = (item) => (choose([true]) ? item() : undefined);
const many = (item) => { const items = []; while (choose([true])) items.push((position(), item())); return items; };
const parsed = (body) => handle(Input, () => first(body), { position: () => 0 });
export const parser = {
  parse: (text, body) => ({ ok: true, value: parsed(body), error: 0 }),
  prefixes: (text, body) => [{ value: parsed(body), rest: "" }],
  either: (...parsers) => { choose([0]); for (const one of parsers) if (maybe) return one(); },
  separated: (item, separator) => many(() => (separator(), item())),
  token, optional, many, position,
  end: token,
  refuse: token,
};
`;

const CONTROL = `
const nest = (handlers, count, body) =>
  count === 0 ? body() : handlers[count - 1](() => nest(handlers, count - 1, body));
export const chain = (...handlers) => (body) => nest(handlers, handlers.length, body);

const delimit = (Tag, body) =>
  handleShallow(Tag, () => body(), {
    shift: { control: (resume, use) => delimit(Tag, () => use((value) => delimit(Tag, () => resume(value)))) },
    shift0: { control: (resume, use) => use((value) => delimit(Tag, () => resume(value))) },
    control: { control: (resume, use) => delimit(Tag, () => use((value) => resume(value))) },
    control0: { control: (resume, use) => use((value) => resume(value)) },
  });
export const newPrompt = (name) => {
  const Tag = effect(name, { shift: "multi", shift0: "multi", control: "multi", control0: "multi" });
  return {
    reset: (body) => delimit(Tag, body),
    shift: (use) => perform(Tag.shift(use)),
    shift0: (use) => perform(Tag.shift0(use)),
    control: (use) => perform(Tag.control(use)),
    control0: (use) => perform(Tag.control0(use)),
  };
};
export const { reset, shift, shift0, control, control0 } = newPrompt("Reset");
export const prompt = reset, prompt0 = reset, reset0 = reset;

export const multihandle = (ports, decide) => {
  const advance = (port, next) => {
    const clauses = { return: (value) => ({ op: "return", value }) };
    for (const op of Object.keys(port[0]))
      clauses[op] = { control: (rest, ...args) => ({ op, args, resume: (answer) => rest(answer) }) };
    return typeof next === "function" ? handleShallow(port[0], () => next(), clauses) : next;
  };
  let following = ports.map((port) => port[1]);
  const again = (...given) => { following = given; };
  for (;;) {
    const result = decide(following.map((next, index) => advance(ports[index], next)), again);
    if (maybe) return result;
  }
};
`;

export const MODEL = `
import { effect, handle, handleAsync, handleShallow, perform } from "effc";
import { handleSpanning, handleTags, settled } from "${INTRINSICS}";
const maybe = 0;
${CONTEXT}${FIBERS}${SERVICES}${ITERATION}${SEARCH}${CONTROL}`;

export const OTEL_MODEL = "export const span = (name, body) => body({});";

export const REACT_MODEL = `
import { runAsync, scope } from "effc/std";
import { handleSpanning, onlyIf, provide, providers, useEffect } from "${INTRINSICS}";
const maybe = 0;

export const Handlers = ({ effect, clauses, with: wrapper, children }) => {
  const outer = providers();
  const install = (body) => (maybe ? wrapper(body) : onlyIf(clauses, () => handleSpanning(effect, body, clauses)));
  return provide((body) => outer(() => install(() => body())), children);
};

export const useHandled = (callback) => {
  const under = providers();
  return (...args) => under(() => callback(...args));
};

export const useTask = (task) => {
  const under = providers();
  let value;
  useEffect(() => { runAsync(() => under(() => { value = scope(task); })); });
  return { status: "", value };
};
`;
