// What needs no browser. The rest is in ../browser, which `npm run test:browser` runs.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { checkout, sandbox } from "../../project/test/sandbox.js";

test.concurrent("the example is well typed, and misuse is not", async () => {
  const project = sandbox({ "types.tsx": readFileSync(join(__dirname, "types.tsx"), "utf8") });
  project.copyExample("react");
  expect(await project.node([join(checkout, "node_modules/typescript/bin/tsc")])).toBe("");
});

test.concurrent("on a server, the two builds work as one, no task runs, and misuse is named", async () => {
  const main = `
    import { createRequire } from "node:module";
    import { Handlers } from "effc/react";
    import { defer, service, withServices } from "effc/std";
    import { createElement as h } from "react";
    import { renderToString } from "react-dom/server";
    const { useHandled, useTask } = createRequire(import.meta.url)("effc/react");

    const Name = service("Name", () => (defer(() => console.log("closed")), "Ada"));
    const Page = () => useHandled(Name.get)() + " " + useTask(() => console.log("ran"), []).status;
    console.log(renderToString(h(Handlers, { with: withServices }, h(Page))));

    const mistakes = [
      h(Handlers),
      h(Handlers, { with: Name }),
      h(Handlers, { with: withServices, clauses: {} }),
      h(Handlers, { with: withServices, deps: 1 }),
      h(() => useHandled()),
      h(() => useTask(() => {})),
    ];
    for (const mistake of mistakes) try { renderToString(mistake); } catch (error) { console.log(error.message); }`;
  expect((await sandbox({ "main.mjs": main }).node(["main.mjs"])).trimEnd().split("\n")).toEqual([
    "Ada running",
    "<Handlers> expected `effect` and `clauses`, or else `with`, but got undefined",
    "<Handlers> expected a function as `with`, as in User.as(ada), but got object",
    "<Handlers> takes `effect` and `clauses`, or `with`, but not both. Nest two of them instead.",
    "<Handlers> expected an array as `deps`, but got number",
    "useHandled expected a function, but got undefined",
    "useTask expected an array of dependencies, as in useTask(load, [id]), but got undefined",
    "closed",
  ]);
});
