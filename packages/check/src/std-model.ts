// effc/std is read from its source like any library, but for its scheduler. Followed through that, every fiber of a
// scope looks like every other. These stand-ins do the same with callbacks, results and handlers, and nothing else.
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

const EXPORTS = Object.entries(STAND_INS).map(([name, code]) => `export const ${name} = ${code};`);
const TEXT = HELPERS + EXPORTS.join("\n");
const SCHEDULER = /^(.*\/packages\/std\/src\/)(?:fibers\/[^/]+|iteration\/iterate-async\.ts)$/;
const NAME = "fibers/(model).js";

const models = new Map<string, TS.SourceFile>();

/** The file to take `name` from, instead of `file`, which is in the package effc. */
export function modelFor(file: TS.SourceFile, name: string): TS.SourceFile | undefined {
  const folder = Object.hasOwn(STAND_INS, name) ? SCHEDULER.exec(file.fileName)?.[1] : undefined;
  if (folder === undefined) return undefined;
  if (!models.has(folder)) models.set(folder, ts.createSourceFile(folder + NAME, TEXT, ts.ScriptTarget.Latest, true));
  return models.get(folder);
}

/** It is no file that a user could open. */
export const isModel = (file: TS.SourceFile): boolean => file.fileName.endsWith(NAME);
