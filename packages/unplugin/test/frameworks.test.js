// Vite's other tools see the source as it was written, and effc compiles what they make of it.
import { sandbox } from "../../project/test/sandbox.js";

const ASK = `import { effect, handle, perform } from "effc";
  const Ask = effect("Ask", { ask: "once" });
  export const ask = (): number => perform(Ask.ask());
  export const answer = (body: () => unknown) => handle(Ask, body, { ask: { control: (resume) => "<" + resume(1) + ">" } });`;

const SCRIPT = 'import { answer, ask } from "./ask"; const total = (n: number) => n + ask();';

const FILES = {
  "package.json": { type: "module" },
  "ask.ts": ASK,
  "count.svelte.ts":
    'import { ask } from "./ask"; export function count() { let n = $state(2); return () => n + ask(); }',
  "One.svelte": `<script lang="ts">${SCRIPT} import { count } from "./count.svelte";</script>
    <p>{answer(() => total(count()()))}</p><style>p { color: red }</style>`,
  "Two.vue": `<script setup lang="ts">${SCRIPT}</script>
    <template><p>{{ answer(() => total(5)) }}</p></template><style>p { color: red }</style>`,
  "three.tsx": `/** @jsxImportSource ./own */ ${SCRIPT} export default answer(() => <p>{total(7)}</p>);`,
  "own/jsx-runtime.js": "export const jsx = (tag, { children }) => tag + children, jsxDEV = jsx;",
  "own/jsx-dev-runtime.js": 'export * from "./jsx-runtime.js";',
  "main.ts": `import { render } from "svelte/server"; import { createSSRApp } from "vue"; import { renderToString } from "vue/server-renderer";
    import One from "./One.svelte"; import Two from "./Two.vue"; import three from "./three";
    const html = render(One).body + (await renderToString(createSSRApp(Two)));
    console.log(html.replace(/<[^>]*>/g, "").replaceAll("&lt;", "<").replaceAll("&gt;", ">"), three);`,
  "vite.config.js": `import { svelte } from "@sveltejs/vite-plugin-svelte"; import vue from "@vitejs/plugin-vue"; import effc from "effc/vite";
    export default { plugins: [effc(), svelte({ configFile: false }), vue()], logLevel: "warn", server: { middlewareMode: true, ws: false } };`,
};

test("the scripts of Svelte and Vue, and JSX with a pragma, are captured through in development and in production", async () => {
  const { node } = sandbox(FILES);
  const script = `import { build, createServer } from "vite";
    const server = await createServer();
    await server.ssrLoadModule("/main.ts");
    await server.close();
    await build({ mode: "production", build: { ssr: "main.ts" } });
    await import("./dist/main.js");`;
  expect(await node(["--input-type=module", "-e", script])).toBe("<<4>><6> <p8>\n".repeat(2));
});

test("the dev server leaves a cache outside node_modules alone, and maps a file through its own map", async () => {
  const map = { version: 3, sources: ["original.txt"], sourcesContent: ["\n".repeat(9)], names: [], mappings: "AASA" };
  const { node } = sandbox({
    "package.json": { type: "module" },
    "made.js": "export const relay = (f) => f() + 1;\n//# sourceMappingURL=made.js.map",
    "made.js.map": map,
  });
  const script = `import { originalPositionFor, TraceMap } from "@jridgewell/trace-mapping"; import effc from "effc/vite";
    import { readFileSync } from "node:fs"; import { createServer } from "vite";
    const server = await createServer({ plugins: [effc()], cacheDir: ".vite", logLevel: "silent", server: { middlewareMode: true, ws: false } });
    const { code, map } = await server.transformRequest("/made.js");
    const lines = code.split("\\n"), line = lines.findIndex((text) => text.includes("export const relay")) + 1;
    const runtime = await server.transformRequest(/"([^"]*effc_runtime_v2[^"]*)"/.exec(code)[1]);
    const { source, line: found } = originalPositionFor(new TraceMap(map), { line, column: 0 });
    console.log(source, found, runtime.code.includes("$cps") === readFileSync(".vite/deps/effc_runtime_v2.js", "utf8").includes("$cps"), /from "[^"]*effc_runtime_v2/.test(runtime.code));
    await server.close();`;
  expect(await node(["--input-type=module", "-e", script])).toBe("original.txt 10 true false\n");
});

test.concurrent.each(["istanbul", "v8"])(
  "Vitest's coverage with %s has the counts that it has without effc",
  async (provider) => {
    const project = sandbox({
      "package.json": { type: "module" },
      "lib.ts": `export const source = { get: (): number => 1 };
      export function total(items: number[], extra = 0) {
        let sum = extra;
        for (const item of items) {
          if (item > 1) sum += source.get() * item;
          else sum += item > 0 ? 1 : Math.abs(item);
        }
        return items.map((x) => x + source.get()).length + sum;
      }
      export async function later(x: number) {
        try {
          await Promise.resolve();
          return total([x]);
        } catch {
          return -1;
        }
      }
      export const never = (f: () => number) => f() + 1;
      export class Box { open(f: () => number) { return f() || source.get(); } }`,
      "untested.ts": "export const relay = (f: () => number) => f() + 1;",
      "lib.test.ts": `import { effect, handle, perform } from "effc"; import { expect, test } from "vitest";
      import { Box, later, source, total } from "./lib";
      test("some lines run only in a twin", async () => {
        await later(1);
        const Ask = effect("Ask", { ask: "once" });
        source.get = () => perform(Ask.ask());
        const ask = process.env.PLAIN ? () => 1 : { control: (resume) => [resume(1)][0] };
        expect(handle(Ask, () => total([2]) + new Box().open(() => 0), { ask })).toBe(4);
      });`,
      "vite.config.js": `import effc from "effc/vite";
      const coverage = { enabled: true, provider: "${provider}", include: ["lib.ts", "untested.ts"], reporter: ["json"] };
      export default { plugins: [!process.env.PLAIN && effc()], test: { coverage } };`,
    });
    async function counts(env) {
      await project.output("vitest", ["run"], { env });
      return Object.values(JSON.parse(project.read("coverage/coverage-final.json"))).map(({ s, f, b }) =>
        [s, f, b].map(Object.values),
      );
    }
    const without = await counts({ PLAIN: "1" });
    expect(without[0][1]).toEqual([1, 2, 2, 1, 0, 1]);
    expect(await counts({})).toEqual(without);
  },
);
