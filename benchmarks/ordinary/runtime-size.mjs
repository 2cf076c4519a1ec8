// What a bundler keeps of the runtime, by what the program uses.
import { join } from "node:path";
import { rolldown } from "rolldown";
import { transform } from "../../dist/driver.mjs";
import { gzipped } from "./measures.mjs";

const ENTRY = join(import.meta.dirname, "bundle-entry.mjs");
const program = (form, clause) => `
  import { effect, ${form}, perform } from "effc";
  const Ask = effect("Ask", { ask: "once" });
  export const ask = () => perform(Ask.ask());
  export const run = (body) => ${form}(Ask, body, { ask: ${clause} });`;
const compiled = (source, options) => transform(source, { filename: ENTRY, ...options }).code;

const CONTROL = "{ control: (resume) => [resume(1)] }";
const AWAITS = "export const later = async () => (await null, ask());";
const WAITS = 'import { runAsync, wait } from "effc/std"; export const load = (p) => runAsync(() => wait(p));';
const NO_TWINS = { plan: { twins: [] } };
const LINKED = { plan: { namesBuiltins: true } };

const USES = {
  "every export": () => 'export * from "effc"; export * as helpers from "effc/runtime/v2";',
  "`handleAsync` with a control clause": () => compiled(program("handleAsync", CONTROL)),
  "`handle` with a control clause": () => compiled(program("handle", CONTROL)),
  "the same, with only the built-ins that it names": () => compiled(program("handle", CONTROL), LINKED),
  "the same, and `wait`": () => compiled(program("handle", CONTROL) + WAITS, LINKED),
  "`handle` with an abort clause, and no twins": () => compiled(program("handle", "{ abort: () => 1 }"), NO_TWINS),
  "`handle` with a plain clause, and no twins": () => compiled(program("handle", "() => 1"), NO_TWINS),
  "the same, and an async function": () => compiled(program("handle", "() => 1") + AWAITS, NO_TWINS),
  "`effect` alone": () => 'export { effect } from "effc";',
};

async function bundled(source) {
  const entry = { name: "entry", resolveId: (id) => (id === ENTRY ? id : null), load: (id) => (id === ENTRY ? source : null) };
  const bundle = await rolldown({ input: ENTRY, plugins: [entry] });
  const { output } = await bundle.generate({ format: "esm", minify: true });
  await bundle.close();
  return output[0].code;
}

export async function measureRuntime({ report }) {
  const sizes = {};
  for (const [use, source] of Object.entries(USES)) sizes[use] = gzipped(await bundled(source()));
  report({
    title: "Size of the runtime",
    columns: ["a program that uses", "bytes"],
    rows: Object.entries(sizes).map(([use, bytes]) => [use, String(bytes)]),
    note: "Bundled and minified by Rolldown, then gzipped. The few lines of the program are included.",
  });
  return sizes;
}
