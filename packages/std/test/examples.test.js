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

  test.concurrent("the service passes its own tests, with a fake clock and store", async () => {
    expect(await example("service", env).script("test")).toMatch(/ pass 3\n. fail 0\n/);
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

test.concurrent("the service runs in production, on files", async () => {
  const { start, argsOf, path, has } = example("service");
  const { child, output, done } = start(process.execPath, argsOf("start"), {
    env: { PORT: "0", LINKS: path("links") },
  });
  await until(() => output.stdout.includes("\n") || child.exitCode !== null);
  const url = `${output.stdout.trim()}/home`;
  const put = async () => (await fetch(url, { method: "PUT", body: "https://example.com/" })).status;
  const get = () => fetch(url, { redirect: "manual" });
  expect([(await get()).status, await put(), await put(), has("links/home.json")]).toEqual([404, 201, 409, true]);
  expect((await get()).headers.get("location")).toBe("https://example.com/");
  child.kill();
  expect((await done).stderr).toBe("");
});
