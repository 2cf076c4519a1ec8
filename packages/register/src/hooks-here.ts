// The hooks for `import`, as `module.registerHooks` takes them. These see `require` too, which has hooks of its own.
import Module, { type LoadHook, type ResolveFnOutput, type ResolveHook } from "node:module";
import * as hooks from "./import-hooks";
import type { Sources } from "./sources";

const isRequire = ({ conditions }: { conditions?: Iterable<string> }) => ![...(conditions ?? [])].includes("import");

export function hookImportHere(sources: Sources): void {
  const resolve: ResolveHook = (specifier, context, next) => {
    if (isRequire(context)) return next(specifier, context);
    const steps = hooks.resolve(specifier, context, next);
    let step = steps.next();
    while (!step.done) step = steps.next(step.value as ResolveFnOutput);
    return step.value;
  };
  const load: LoadHook = (url, context, next) =>
    isRequire(context) ? next(url, context) : hooks.load(sources, url, context, next);
  (Module as unknown as { registerHooks(hooks: object): void }).registerHooks({ resolve, load });
}
