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

const USES = {
  "every export": () => 'export * from "effc"; export * as helpers from "effc/runtime/v2";',
  "`handleAsync` with a control clause": () => compiled(program("handleAsync", "{ control: (resume) => [resume(1)] }")),
  "`handle` with a control clause": () => compiled(program("handle", "{ control: (resume) => [resume(1)] }")),
  "`handle` with a plain clause, pruned": () => compiled(program("handle", "() => 1"), { plan: { twins: [] } }),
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
    columns: ["a program that uses", "bytes", "target"],
    rows: Object.entries(sizes).map(([use, bytes]) => [use, String(bytes), "under 5000"]),
    note: "Bundled and minified by Rolldown, then gzipped. The few lines of the program are included.",
  });
  return sizes;
}
