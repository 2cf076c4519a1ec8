// The three programs of examples/ that use effc/std, each through its own scripts.
import { sandbox, until } from "../../project/test/sandbox.js";

function example(name, env) {
  const project = sandbox();
  project.copyExample(name);
  const { scripts } = JSON.parse(project.read("package.json"));
  const argsOf = (script) => scripts[script].split(" ").slice(1);
  return { ...project, argsOf, script: (script) => project.node(argsOf(script), { env }) };
}

describe.each(["cps", "generator"])("on the %s backend", (backend) => {
  const env = { EFFC_BACKEND: backend };

  test.concurrent("the service passes its own tests, with a fake gateway and clock", async () => {
    expect(await example("service", env).script("test")).toMatch(/ pass 9\n. fail 0\n/);
  });

  test.concurrent("a Markdown renderer's hooks wait for files", async () => {
    expect((await example("waiting-callback", env).script("start")).split("\n")).toEqual([
      "<h1>Kettle</h1>",
      '<p>This is version 2.1. First <a href="install.md" title="Installing">install it</a>, then run this:</p>',
      '<pre><code class="language-include">while temperature &lt; 100: heat',
      "</code></pre>",
      "<h1>Installing</h1>",
      '<p>Plug it in, and go <a href="index.md" title="Kettle">back</a>.</p>',
      "",
    ]);
  });
});

test.concurrent("the race is found and printed", async () => {
  const { script } = example("race");
  const steps =
    /ordinary run passes[^]*old price[^]*reader waits[^]*writer ends[^]*reader ends[^]*schedule[^]*passes all \d+/;
  expect(await script("start")).toMatch(steps);
  expect(await script("test")).toMatch(/ pass 2\n. fail 0\n/);
});

test.concurrent(
  "the service's books add up after 2,000 orders with faults, on the embedded database",
  async () => {
    const output = await example("service", { DATABASE_URL: "" }).script("test:faults");
    expect(output).toMatch(/on the embedded database[^]* pass 8\n. fail 0\n/);
  },
  600_000,
);

test.concurrent("the service starts with one command, and shuts down on a signal", async () => {
  const { start, argsOf } = example("service");
  const env = { PORT: "0", DATABASE_URL: "", GATEWAY_URL: "" };
  const { child, output, done } = start(process.execPath, argsOf("start"), { env });
  await until(() => output.stdout.includes("\n") || child.exitCode !== null);
  const call = (path, options) => fetch(output.stdout.trim() + path, { headers: { "x-tenant": "acme" }, ...options });
  const placed = await call("/orders", { method: "POST", body: '{ "lines": [{ "sku": "tea", "quantity": 2 }] }' });
  const order = await placed.json();
  expect([placed.status, order]).toEqual([201, { id: expect.any(String), tenant: "acme", total: 500, status: "paid" }]);
  expect(await (await call("/export")).json()).toEqual(order);
  child.kill();
  expect(await done).toMatchObject({ status: 0, stderr: "" });
});
