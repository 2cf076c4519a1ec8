// Rolldown knows less of a package that a plugin loads than of one that a module imports, and writes other code for it.
// So the gate loads a *stand-in* that imports the package. Nothing imports the stand-in, and no bundle has it.
import type { ModuleInfo, PluginContext, ResolvedId } from "rollup";

const [STAND_IN, TARGET] = ["\0effc-stand-in-", "effc-stand-in-target-"];

export const isStandIn = (id: string): boolean => id.startsWith(STAND_IN);

export function standIns() {
  const targets: ResolvedId[] = [];
  return {
    load: (context: PluginContext, target: ResolvedId): Promise<ModuleInfo | null> =>
      "rolldownVersion" in context.meta && target.id.includes("node_modules")
        ? context.load({ id: `${STAND_IN}${targets.push(target) - 1}` })
        : context.load(target),
    hooks: {
      resolveId: {
        order: "pre" as const,
        filter: { id: new RegExp(`^${TARGET}`) },
        handler: (source: string) => (source.startsWith(TARGET) ? targets[Number(source.slice(TARGET.length))] : null),
      },
      load: {
        order: "pre" as const,
        filter: { id: new RegExp(STAND_IN.slice(1)) },
        handler: (id: string) => (isStandIn(id) ? `import "${TARGET}${id.slice(STAND_IN.length)}";` : null),
      },
    },
  };
}
