// The hooks for `import`, as `module.register` takes them. Node runs these on a thread of their own.
import type { LoadHook, ResolveHook } from "node:module";
import type { Project } from "@effc/project";
import * as hooks from "./import-hooks";
import { openSources, type Sources } from "./sources";

let sources: Sources;

export function initialize(project: Project): void {
  sources = openSources(project);
}

export const resolve: ResolveHook = async (...call) => {
  const steps = hooks.resolve(...call);
  let step = steps.next();
  while (!step.done) {
    step = await Promise.resolve(step.value).then(
      (resolved) => steps.next(resolved),
      (error) => steps.throw(error),
    );
  }
  return step.value;
};

export const load: LoadHook = (...call) => hooks.load(sources, ...call);
