// Callbacks that are given to packages which know nothing of effects.
import { expectFindings } from "./support";

const declared = (name, text) => ({
  [`node_modules/${name}/package.json`]: { name, types: "index.d.ts" },
  [`node_modules/${name}/index.d.ts`]: text,
});

const files = {
  ...declared("schemas", `export interface Schema { refine<F extends () => unknown>(f: F): this; parse(data: unknown): string }
    export function string(): Schema;
    export function custom(check: () => boolean): Schema;`),
  ...declared("plugins", "export function register(plugin: () => void): void; export function runAll(): void;"),
  ...declared("lists", `export function sortBy<T>(items: T[], key: (item: T) => number): T[];
    export function size(items: unknown[]): number;
    export function subscribe<T>(select: () => T): () => void;`),
  ...declared("router", "export class Router { get(route: () => unknown): this; }"),
  ...declared("serving", "export function serve(app: object): void;"),
  ...declared("p-limit", "export default function pLimit(count: number): <T>(task: () => T) => Promise<T>;"),
  ...declared("p-map", "export default function pMap<T>(items: T[], map: (item: T) => unknown): Promise<unknown[]>;"),
  ...declared("p-retry", "export default function pRetry<T>(task: () => T): Promise<T>;"),
  ...declared("lodash-es", "export function debounce<F extends () => void>(f: F, ms: number): F;"),
  "effc.config.json": { include: "p-retry" },
};

expectFindings({
  "a callback that goes into an object may be called at any time": `
    import { custom, string } from "schemas";
    const Name = string().refine(log), Code = pausing(() => custom(ask));
    export const Unused = string().refine(ask);
    logging(() => Name.parse(""));
    string().refine(bindHandlers(log)).parse(""); // unhandled!`,
  "so may one that a package keeps for another of its functions": `
    import { register, runAll } from "plugins";
    register(log);
    logging(() => runAll());
    register(ask); // unhandled!`,
  "one that computes the answer has been called by then": `
    import { size, sortBy } from "lists";
    logging(() => size(sortBy([1], log)));
    const sorted = sortBy([1], log); // unhandled!`,
  "a function that a package gives is not always a wrapper": `
    import { subscribe } from "lists";
    const unsubscribe = logging(() => subscribe(log));
    unsubscribe();`,
  "an object may be run by another package": `
    import { Router } from "router";
    import { serve } from "serving";
    const router = new Router();
    router.get(log);
    logging(() => serve(router));
    router.get(ask); // unhandled!`,
  "packages that are known to call back later": `
    import { debounce } from "lodash-es";
    import pLimit from "p-limit";
    import pMap from "p-map";
    import pRetry from "p-retry";
    const limit = pLimit(2), search = debounce(log, 10), Zone = effect("Zone", { get: "once" }, { get: () => 0 });
    await logging(() => limit(bindHandlers(log)));
    await limit(() => logging(log));
    await logging(() => pRetry(log));
    await logging(() => Promise.all([1].map(() => limit(log)))); // unhandled!
    await handle(Zone, () => limit(() => perform(Zone.get())), { get: () => 1 }); // lost-handler!
    await logging(() => pMap([1], log)); // unhandled!
    logging(() => search()); // unhandled!`,
}, { files });
