// Writes a strict TypeScript project in layers, like a large service. Each module has types, plain functions, a class,
// generic helpers, an effect of its own and handlers, and calls into the modules before it.
import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";

const RUNTIME = join(import.meta.dirname, "../../packages/runtime/src/index.ts");

const COMMON = `import { effect, handle, perform, type Op } from "effc";
export interface Log { log(text: string): Op<void> }
export const Log = effect<Log>("Log", { log: "once" });
export interface Fail { fail(reason: string): Op<never> }
export const Fail = effect<Fail>("Fail", { fail: "once" });
export const log = (text: string): void => perform(Log.log(text));
export const fail = (reason: string): never => perform(Fail.fail(reason));
export const quietly = <T>(body: () => T): T => handle(Log, body, { log() {} });
export const attempt = <T>(body: () => T): T | undefined => handle(Fail, body, { fail: { abort: () => undefined } });
export function groupBy<T, K>(items: readonly T[], keyOf: (item: T) => K): Map<K, T[]> {
  const groups = new Map<K, T[]>();
  for (const item of items) groups.set(keyOf(item), [...(groups.get(keyOf(item)) ?? []), item]);
  return groups;
}
`;

const module = (n, [a, b]) => `import { effect, handle, perform, type Op } from "effc";
import { attempt, fail, groupBy, log } from "./common";
${n > 0 ? `import { summarise${a} as before } from "./m${a}";\nimport { run${b} as earlier } from "./m${b}";` : "const before = (_: unknown[]) => 0;\nconst earlier = () => 0;"}

export interface Item${n} {
  id: number;
  name: string;
  tags: string[];
  price: { amount: number; currency: "EUR" | "USD" };
}

type Event${n} =
  | { kind: "added"; item: Item${n} }
  | { kind: "removed"; id: number }
  | { kind: "renamed"; id: number; name: string };

interface Store${n} {
  load(id: number): Op<Item${n} | undefined>;
  save(item: Item${n}): Op<void>;
}
const Store${n} = effect<Store${n}>("Store${n}", { load: "once", save: "once" });

function makeItem(id: number, name: string): Item${n} {
  return { id, name, tags: name.split(" "), price: { amount: id * ${n + 1}, currency: "EUR" } };
}

function validate(item: Item${n}): Item${n} {
  if (item.name.trim() === "") fail(\`item \${item.id} has no name\`);
  if (item.price.amount < 0) fail("negative price");
  return { ...item, tags: item.tags.map((tag) => tag.toLowerCase()) };
}

function retry<T>(times: number, work: () => T): T | undefined {
  for (let round = 0; round < times; round++) {
    const result = attempt(work);
    if (result !== undefined) return result;
  }
  return undefined;
}

export class Service${n} {
  private readonly listeners: ((event: Event${n}) => void)[] = [];

  constructor(private readonly prefix: string) {}

  subscribe(listener: (event: Event${n}) => void): this {
    this.listeners.push(listener);
    return this;
  }

  apply(event: Event${n}): number {
    for (const listener of this.listeners) listener(event);
    switch (event.kind) {
      case "added":
        perform(Store${n}.save(validate(event.item)));
        return event.item.id;
      case "renamed":
        return this.rename(event.id, event.name);
      default:
        return -event.id;
    }
  }

  private rename(id: number, name: string): number {
    const item = perform(Store${n}.load(id)) ?? fail("no such item");
    perform(Store${n}.save({ ...item, name: this.prefix + name }));
    return id;
  }
}

export function summarise${n}(items: Item${n}[]): number {
  const groups = groupBy(items, (item) => item.price.currency);
  const totals = [...groups.values()].map((group) => group.reduce((sum, item) => sum + item.price.amount, 0));
  log(\`totals: \${totals.join(", ")}\`);
  return totals.filter((total) => total > 0).length + before([]);
}

function inMemory<T>(body: () => T): T {
  const items = new Map<number, Item${n}>();
  return handle(Store${n}, body, {
    load: (id) => items.get(id),
    save(item) {
      items.set(item.id, item);
    },
  });
}

export function run${n}(): number {
  const service = new Service${n}("m${n}-").subscribe((event) => log(event.kind));
  const items = [1, 2, 3].map((id) => makeItem(id, "an item"));
  const added = inMemory(() => items.map((item) => retry(2, () => service.apply({ kind: "added", item }))));
  return added.length + summarise${n}(items) + earlier();
}

export async function report${n}(ids: Promise<number[]>): Promise<string> {
  const items = (await ids).map((id) => makeItem(id, "later"));
  return items.map(({ id, name }) => \`\${id}: \${name}\`).join("\\n");
}
`;

/** In the last module, where a checker that had run out of budget would miss it. */
const fault = (n) => `export const faulty = () => retry(1, () => new Service${n}("").apply({ kind: "removed", id: 1 }));\n`;

/** Gives the number of lines. The program has one fault: `main.ts` lets the last module's effect through. */
export function generate(folder, lines) {
  mkdirSync(folder, { recursive: true });
  const files = { "common.ts": COMMON };
  const count = Math.ceil(lines / module(1, [0, 0]).split("\n").length) + 1;
  for (let n = 0; n < count; n++) files[`m${n}.ts`] = module(n, [Math.max(0, n - 1 - (n % 7)), n >> 1]);
  files[`m${count - 1}.ts`] += fault(count - 1);
  const numbers = Array.from({ length: count }, (_, n) => n);
  files["main.ts"] = [
    'import { quietly } from "./common";',
    `import { faulty } from "./m${count - 1}";`,
    ...numbers.map((n) => `import { run${n} } from "./m${n}";`),
    ...numbers.map((n) => `quietly(() => run${n}());`),
    "quietly(() => faulty());",
  ].join("\n");
  for (const [name, text] of Object.entries(files)) writeFileSync(join(folder, name), text);
  const compilerOptions = {
    strict: true, target: "es2023", module: "preserve", moduleResolution: "bundler", skipLibCheck: true, types: [],
    paths: { effc: [RUNTIME] }, lib: ["esnext", "dom"],
  };
  writeFileSync(join(folder, "tsconfig.json"), JSON.stringify({ compilerOptions }));
  return Object.values(files).reduce((sum, text) => sum + text.split("\n").length, 0);
}
