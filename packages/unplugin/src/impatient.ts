// Vite's HTML plugin and @rollup/plugin-commonjs wait for modules to load before they go on, and a module that the gate
// holds never would. Neither looks at its code, so for them a module counts as loaded once it has reached the gate.
import type { ObjectHook, Plugin, PluginContext } from "rollup";

const WAITERS = new Set(["vite:build-html", "commonjs", "commonjs--resolver"]);
const HOOKS = ["resolveId", "load", "transform"] as const;

type Hook = (this: PluginContext, ...args: unknown[]) => unknown;
type Arrival = (id: string) => Promise<void> | undefined;

function contextFor(context: PluginContext, arrival: Arrival): PluginContext {
  const load: PluginContext["load"] = (options) => {
    const arrived = arrival(options.id)?.then(() => context.getModuleInfo(options.id) ?? ({ ...options } as never));
    return arrived ? Promise.race([context.load(options), arrived]) : context.load(options);
  };
  return new Proxy(context, {
    get(target, key) {
      const value = key === "load" ? load : Reflect.get(target, key);
      return typeof value === "function" ? value.bind(target) : value;
    },
  });
}

function wrapped(hook: ObjectHook<Hook>, arrival: Arrival): ObjectHook<Hook> {
  if (typeof hook !== "function") return { ...hook, handler: wrapped(hook.handler, arrival) as Hook };
  return function (...args) {
    return hook.apply(contextFor(this, arrival), args);
  };
}

/** `plugins`, as a config lists them, with those that wait told of each module's `arrival`. */
export async function impatient(plugins: unknown, arrival: Arrival): Promise<unknown> {
  const given = await plugins;
  if (Array.isArray(given)) return Promise.all(given.map((plugin) => impatient(plugin, arrival)));
  const plugin = given as Plugin | undefined;
  if (!plugin || !WAITERS.has(plugin.name)) return plugin;
  const hooks = HOOKS.flatMap((name) => (plugin[name] ? [[name, wrapped(plugin[name] as Hook, arrival)]] : []));
  return { ...plugin, ...Object.fromEntries(hooks) };
}
