// Prints, as JSON, what one program does when Babel compiles it with effc in each place among the usual presets.
// It runs in a project's folder, on that project's Babel, so that one check serves Babel 7 and Babel 8.
const { createRequire } = require("node:module");

const local = createRequire(`${process.cwd()}/`);
const babel = local("@babel/core");
const load = (name) => local(name).default ?? local(name);

const SOURCE = `
import { effect, handle, perform, type Op } from "effc";
import { Unused } from "./missing";
interface Ask { ask(): Op<number> }
const Ask = effect<Ask>("Ask", { ask: "once" });
const h = (tag: string, _props: null, ...children: unknown[]) => tag + children.join("");
enum Step { One = 1 }
class Counter {
  #total = 0;
  constructor(private step: Step) {}
  add(...extra: number[]): number {
    for (const n of extra) this.#total += n * this.step + (perform(Ask.ask()) as number);
    if (this.#total < 0) throw new Error("never");
    return this.#total;
  }
}
const view = <T,>(_?: T | Unused) => <b>{new Counter(Step.One)?.add(1, 2)}</b>;
const later = async () => { await null; return perform(Ask.ask()); };
export const results = [handle(Ask, () => view(), { ask: { control: (resume) => resume(10) + "!" } }), handle(Ask, later, { ask: () => 7 })];
`;

const effc = (backend) => [load("effc/babel"), { backend }];
const env = [load("@babel/preset-env"), { targets: "ie 11", modules: "commonjs" }];
const typescript = [load("@babel/preset-typescript"), { jsxPragma: "h", onlyRemoveTypeImports: false }];
const react = [load("@babel/preset-react"), { runtime: "classic", pragma: "h" }];
const istanbul = load("babel-plugin-istanbul");

async function outcome(config) {
  const { code } = babel.transformSync(SOURCE, { filename: "view.tsx", configFile: false, ...config });
  const exports = {};
  delete globalThis.__coverage__;
  new Function("require", "exports", code)(local, exports);
  const results = await Promise.all(exports.results);
  const [coverage] = Object.values(globalThis.__coverage__ ?? {});
  if (!coverage) return { results };
  const missed = Object.keys(coverage.s).filter((id) => coverage.s[id] === 0);
  return {
    results,
    missed: missed.map((id) => coverage.statementMap[id].start.line),
    functions: Object.values(coverage.f),
  };
}

async function main() {
  const outcomes = [];
  for (const backend of ["cps", "generator"]) {
    const asPreset = () => ({ plugins: [effc(backend)] });
    outcomes.push(
      await outcome({ plugins: [effc(backend)], presets: [env, react, typescript] }),
      await outcome({ presets: [asPreset, env, typescript, react] }),
      await outcome({ plugins: [istanbul, effc(backend)], presets: [env, react, typescript] }),
      await outcome({ plugins: [effc(backend), istanbul], presets: [env, typescript, react] }),
    );
  }
  console.log(JSON.stringify({ version: babel.version, outcomes }));
}

main();
