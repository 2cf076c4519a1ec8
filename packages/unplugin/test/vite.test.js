import { join } from "node:path";
import { sandbox } from "../../project/test/sandbox.js";

const TWIN = { cps: "$cps", generator: "$gen" };

test.concurrent.each(["cps", "generator"])(
  "Vite's dev server compiles, reloads hot, and takes in a package: %s",
  async (backend) => {
    const project = sandbox({
      "package.json": { type: "module" },
      "node_modules/each/package.json": { name: "each", type: "module", exports: "./index.js" },
      "node_modules/each/index.js":
        "export function each(xs, f) { let sum = 0; for (const x of xs) sum += f(x); return sum; }",
      "step.ts": `import { effect, perform } from "effc";
      export const Ask = effect("Ask", { ask: "once" });
      export const step = (n: number) => n + perform(Ask.ask());`,
      "main.ts": `import { handle } from "effc"; import { each } from "each"; import { Ask, step } from "./step";
      seen.push(handle(Ask, () => each([1, 2], step), { ask: { control: (resume) => resume(10) + "!" } }));
      import.meta.hot.accept();`,
    });
    const { served, prebundled, seen } = JSON.parse(await project.node([join(__dirname, "vite-session.mjs"), backend]));
    expect(seen).toEqual(["23!!", "30!!"]);
    expect(served).toMatch(/deps\/effc_runtime_v2\.js/);
    expect(prebundled).toContain(`each${TWIN[backend]}`);
  },
);
