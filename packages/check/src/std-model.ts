// effc/std is read from its source like any library, but for its scheduler. Followed through that, every fiber of a
// scope looks like every other. These stand-ins do the same with callbacks, results and handlers, and nothing else.
// What it takes from inside the runtime is not shipped as source, and has stand-ins too.
import type TS from "typescript";
import type { StdExport } from "@effc/semantics";
import { ts } from "./typescript";

const HELPERS = `
import { handle, perform } from "effc";
import { Async } from "./effect";

const suspend = () => { perform(Async.suspend()); };
const valueOf = (promise) => { let value; Promise.resolve(promise).then((given) => { value = given; }); return value; };
const inFiber = (body) => valueOf(handle(Async, () => body(), { scope() {}, suspend: { control: (resume) => resume() } }));
const inScope = (body) => (suspend(), inFiber(body));
`;

const STAND_INS: Partial<Record<StdExport, string>> = {
  runFibers: `(body) => inFiber(body)`,
  runAsync: `async (body) => { await 0; return new Promise((resolve) => resolve(inFiber(body))); }`,
  explore: `async (body) => { await runAsync(body); return 0; }`,
  wait: `(promise) => (suspend(), valueOf(typeof promise === "function" ? promise(new AbortController().signal) : promise))`,
  scope: `(body) => inScope(body)`,
  timeout: `(ms, body) => inScope(body)`,
  all: `(tasks) => (suspend(), [...tasks].map((task) => inFiber(task)))`,
  race: `(tasks) => all(tasks)[0]`,
  fork: `(body) => {
    const value = inScope(body);
    return { name: "", status: "", join: () => (suspend(), value), cancel() {} };
  }`,
  actor: `(body) => {
    const messages = [];
    const send = (message) => { messages.push(message); };
    const ask = (make) => { let answer; send(make((given) => { answer = given; })); suspend(); return answer; };
    const address = { name: "", send, ask, stop() {}, join: suspend };
    inScope(() => body({ ...address, receive: () => (suspend(), messages[0]) }));
    return address;
  }`,
  iterateAsync: `(walker) => {
    const values = [];
    runAsync(() => walker((value) => { values.push(value); }, new AbortController().signal)).then(Promise.withResolvers().resolve);
    return (async function* () { yield* values; })();
  }`,
};

/** The functions of runtime/src/library.ts, in terms of the forms. */
const INTERNALS = `
import { handle, perform } from "effc";

export const delimit = (effect, body, clauses) => handle(effect, body, clauses);
export const prepare = (effect, clauses) => (body) => handle(effect, () => body(), clauses);
export const install = (prepared, body) => prepared(body);

export const SUSPENDS = { control: (resume, argument) => ({ resume, argument }) };
const resumeOf = (continuation) => continuation.resume ?? continuation;
export const resumeWith = (continuation, value, threw) =>
  threw ? resumeOf(continuation).throw(value) : resumeOf(continuation)(value);
export const discard = (continuation) => resumeOf(continuation).discard();
export const unwind = discard;

export const variable = (v) => ({ v });
export const provide = (effect, cell, resets, body) =>
  handle(effect, () => body(), { get: () => cell.v, set: (value) => { cell.v = value; } });
export const getter = (operation) => () => perform(operation());
export const setter = (operation) => (value) => perform(operation(value));
export const watching = () => ({});
export class Watch {}
`;

const EXPORTS = Object.entries(STAND_INS).map(([name, code]) => `export const ${name} = ${code};`);
const TEXT = HELPERS + EXPORTS.join("\n");
const SCHEDULER = /^(.*\/packages\/std\/src\/)(?:fibers\/[^/]+|iteration\/iterate-async\.ts)$/;
const STD = /^.*\/packages\/std\/src\//;
const NAME = "(model).js";

const models = new Map<string, TS.SourceFile>();

function modelAt(path: string, text: string): TS.SourceFile {
  if (!models.has(path)) models.set(path, ts.createSourceFile(path, text, ts.ScriptTarget.Latest, true));
  return models.get(path)!;
}

/** The file to take `name` from, instead of `file`, which is in the package effc. */
export function modelFor(file: TS.SourceFile, name: string): TS.SourceFile | undefined {
  const folder = Object.hasOwn(STAND_INS, name) ? SCHEDULER.exec(file.fileName)?.[1] : undefined;
  return folder === undefined ? undefined : modelAt(`${folder}fibers/${NAME}`, TEXT);
}

/** The file that stands for `specifier`, if that is how `importer`, a file of effc/std, reaches into the runtime. */
export function internalsFor(specifier: string, importer: TS.SourceFile): TS.SourceFile | undefined {
  const folder = specifier === "@effc/internal" ? STD.exec(importer.fileName)?.[0] : undefined;
  return folder === undefined ? undefined : modelAt(folder + NAME, INTERNALS);
}

/** It is no file that a user could open. */
export const isModel = (file: TS.SourceFile): boolean => file.fileName.endsWith(`/${NAME}`);
