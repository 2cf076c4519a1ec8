// Bundlers lower TypeScript after effc, each with its own tool, and each tool moves decorators and static blocks about.
import { createRequire } from "node:module";
import { transform } from "@effc/driver";
import { transformSync as swc } from "@swc/core";
import { transformSync as esbuild } from "esbuild";
import ts from "typescript";

const SOURCE = `
  import { effect, handle, perform } from "effc";
  const Ask = effect("Ask", { ask: "once" });
  const ask = (word: string) => perform(Ask.ask(word));
  const wrap = (method) => function () { return "<" + method.call(this) + ">"; };
  function wrapped(target, _key, descriptor?) {
    if (!descriptor) return wrap(target);
    descriptor.value = wrap(descriptor.value);
  }
  const replaced = (Base) => class extends Base { plain() { return "(" + super.plain() + ")"; } };
  class Top { top() { return ask("top"); } }
  @replaced class Service extends Top {
    #own = "own";
    plain() { return super.top() + this.#hidden(); }
    @wrapped decorated() { return ask(this.#own); }
    @wrapped static make() { return ask("static"); }
    #hidden() { return ask("hidden"); }
  }
  class Bare { #own = "bare"; @wrapped decorated() { return ask(this.#own); } }
  function local() { const word = ask("local"); class Local { @wrapped get() { return word; } } return new Local().get(); }
  const body = () => [new Service().plain(), new Service().decorated(), Service.make(), new Bare().decorated(), local()];
  export const result = handle(Ask, body, { ask: { control: (resume, word) => [...resume(word + ".")] } });`;

const TOOLS = {
  tsc: (code, target, experimentalDecorators) =>
    ts.transpileModule(code, { compilerOptions: { target, experimentalDecorators, module: "commonjs" } }).outputText,
  esbuild: (code, target, experimentalDecorators) =>
    esbuild(code, { loader: "ts", format: "cjs", target, tsconfigRaw: { compilerOptions: { experimentalDecorators } } }).code,
  swc: (code, target, legacyDecorator) =>
    swc(code, {
      swcrc: false,
      module: { type: "commonjs" },
      jsc: {
        target,
        parser: { syntax: "typescript", decorators: true },
        transform: legacyDecorator ? { legacyDecorator } : { decoratorVersion: "2022-03" },
      },
    }).code,
  babel: (code, target, experimentalDecorators) => {
    const dialect = { experimentalDecorators, useDefineForClassFields: target === "es2022" };
    return transform(code, { filename: "a.ts", dialect, commonjs: true }).code;
  },
};

const cases = Object.keys(TOOLS).flatMap((tool) =>
  ["es2019", "es2022"].flatMap((target) => [true, false].map((legacy) => [tool, target, legacy])),
);

test.each(cases)("decorated classes keep their twins through %s, %s, older decorators: %s", (tool, target, legacy) => {
  for (const backend of ["cps", "generator"]) {
    const dialect = { experimentalDecorators: legacy };
    const { code } = transform(SOURCE, { filename: "a.ts", backend, dialect, lower: false });
    const module = { exports: {} };
    new Function("require", "module", "exports", TOOLS[tool](code, target, legacy))(createRequire(__filename), module, module.exports);
    expect(module.exports.result).toEqual(["(top.hidden.)", "<own.>", "<static.>", "<bare.>", "<local.>"]);
  }
});
