// Drives effc/react in Chromium, through Vite's dev server and React's plugin: `npm run test:browser`.
import assert from "node:assert/strict";
import { cpSync, mkdtempSync, readFileSync, realpathSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { after, test } from "node:test";
import { build, createServer, preview } from "vite";
import { launchChromium, screenshot } from "../../playground/browser/chromium.mjs";

const checkout = join(import.meta.dirname, "../../..");
const outer = realpathSync(mkdtempSync(join(tmpdir(), "effc-react-")));
const root = join(outer, "project");
const write = (name, text) => writeFileSync(join(root, name), text);

// The project is examples/react with more pages. It has a copy of effc, which Vite treats as it does any package.
const isSource = (path) => !/(node_modules|dist)$/.test(path);
cpSync(join(checkout, "examples/react"), root, { recursive: true, filter: isSource });
cpSync(join(import.meta.dirname, "pages"), root, { recursive: true });
symlinkSync(join(checkout, "node_modules"), join(outer, "node_modules"));
for (const name of ["package.json", "dist"]) {
  cpSync(join(checkout, name), join(root, "node_modules/effc", name), { recursive: true });
}

function addPage(name, script) {
  write(`${name}-page.jsx`, script);
  const tag = `<script type="module" src="/${name}-page.jsx"></script>`;
  write(`${name}.html`, `<link rel="icon" href="data:,"><main></main>${tag}`);
}

function addApp(name, source) {
  write(`${name}.tsx`, source);
  addPage(
    name,
    `import { StrictMode } from "react";
    import { createRoot } from "react-dom/client";
    import App from "./${name}";
    createRoot(document.querySelector("main")).render(<StrictMode><App /></StrictMode>);`,
  );
}

const COMPONENTS = { declared: "function Counter()", arrow: "const Counter = () =>" };
const counter = (kind, edition) => `
  import { useHandled, useTask } from "effc/react";
  import { wait } from "effc/std";
  import { useState } from "react";
  import { Tally } from "./tally";
  export ${COMPONENTS[kind]} {
    const [clicks, setClicks] = useState(0);
    const click = useHandled(() => setClicks(Tally.get().add()));
    const task = useTask(() => wait(Promise.resolve("task ${edition}")), []);
    return <button onClick={click}>edition ${edition}, {task.value}, {clicks} clicks</button>;
  }`;
const providing = (kind) => `
  import { Handlers } from "effc/react";
  import { withServices } from "effc/std";
  import { Counter } from "./${kind}-counter";
  export default function App() {
    return <Handlers with={withServices}><Counter /></Handlers>;
  }`;

const manual = [...readFileSync(join(checkout, "docs/react.md"), "utf8").matchAll(/^```tsx\n([^]*?)^```$/gm)];
manual.forEach(([, source], index) => addApp(`manual${index}`, source));
for (const kind in COMPONENTS) {
  addApp(kind, providing(kind));
  write(`${kind}-counter.tsx`, counter(kind, 1));
}
addPage("cases", `import { cases } from "./cases";
  import { play } from "./stage";
  Object.assign(window, { cases, play });`);

const settings = { root, logLevel: "warn" };
const address = { host: "127.0.0.1", port: 0 };
const [browser, server] = await Promise.all([launchChromium(), createServer({ ...settings, server: address })]);
await server.listen();
after(async () => {
  await Promise.all([browser.close(), server.close()]);
  rmSync(outer, { recursive: true });
});

async function open(t, path, from = server) {
  const page = await browser.newPage({ viewport: { width: 720, height: 480 } });
  const complaints = [];
  page.on("pageerror", (error) => complaints.push(error.message));
  page.on("console", (message) => ["error", "warning"].includes(message.type()) && complaints.push(message.text()));
  t.after(async () => {
    await page.close();
    assert.deepEqual(complaints, []);
  });
  await page.goto(from.resolvedUrls.local[0] + path);
  return page;
}

const sees = (page, text) => page.getByText(text, { exact: true }).waitFor();

async function shop(page) {
  const order = async (tea) => {
    await page.locator("li", { hasText: tea }).getByRole("button").click();
    await sees(page, `Order a tin of ${tea}?`);
    await screenshot(page, "react");
    await page.getByText("Yes").click();
  };
  await order("Darjeeling");
  await sees(page, "Ordered Darjeeling. 0 left.");
  await order("Darjeeling");
  await sees(page, "Darjeeling is sold out.");
  await page.getByLabel("Search").pressSequentially("sen");
  await page.locator("li").waitFor();
  assert.deepEqual(await page.locator("li").allTextContents(), ["Sencha Order"]);
}

test("the example works on the dev server", async (t) => shop(await open(t, "")));

test("the cases of pages/cases.jsx", async (t) => {
  const page = await open(t, "cases.html");
  const names = await page.evaluate(() => Object.keys(globalThis.cases));
  assert.notEqual(names.length, 0);
  for (const name of names) {
    await t.test(name, async () => {
      const [log, expected] = await page.evaluate(async (name) => {
        const [scenario, expected] = globalThis.cases[name];
        return [await globalThis.play(scenario), expected];
      }, name);
      assert.deepEqual(log, expected);
    });
  }
});

for (const kind in COMPONENTS) {
  test(`Fast Refresh keeps the state and the services of a component: ${kind}`, async (t) => {
    const page = await open(t, `${kind}.html`);
    await page.click("button");
    await sees(page, "edition 1, task 1, 1 clicks");
    write(`${kind}-counter.tsx`, counter(kind, 2));
    await page.getByText("edition 2, task 2").waitFor();
    assert.equal(await page.textContent("button"), "edition 2, task 2, 1 clicks");
    await page.click("button");
    await sees(page, "edition 2, task 2, 2 clicks");
  });
}

test("the programs of docs/react.md do what it says", async (t) => {
  const scripts = [
    { clicks: ["Hello, Ada"], shows: "Saved for Ada" },
    { clicks: ["Delete", "Yes, delete it"], shows: "Deleted" },
  ];
  assert.equal(manual.length, scripts.length);
  for (const [index, { clicks, shows }] of scripts.entries()) {
    const page = await open(t, `manual${index}.html`);
    for (const name of clicks) await page.getByRole("button", { name, exact: true }).click();
    await sees(page, shows);
  }
});

test("the example works in a production build", async (t) => {
  // The dev server has set this for the whole process.
  process.env.NODE_ENV = "production";
  await build(settings);
  const built = await preview({ ...settings, preview: address });
  t.after(() => built.close());
  await shop(await open(t, "", built));
});
