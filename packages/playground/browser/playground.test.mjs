// Drives the page in Chromium: `npm run test:playground`.
import assert from "node:assert/strict";
import { existsSync, readFileSync } from "node:fs";
import { after, test } from "node:test";
import { buildSite, readExamples } from "../build.mjs";
import { serveSite } from "../site.mjs";
import { launchChromium, screenshot } from "./chromium.mjs";

const browser = await launchChromium();
const { server, url } = await serveSite(await buildSite(), 0);
after(async () => {
  await browser.close();
  server.close();
});

const ENDED = /finished|failed|does not compile/;
const status = (page, text) => page.locator("#status", { hasText: text }).waitFor();
const output = async (page) => (await page.locator("#output div").allTextContents()).join("\n");
const source = (page) => page.locator("#source .cm-content");

async function open(t, address = url, options = {}) {
  const permissions = ["clipboard-read", "clipboard-write"];
  const context = await browser.newContext({ viewport: { width: 1440, height: 900 }, permissions, ...options });
  const page = await context.newPage();
  const errors = [];
  page.on("pageerror", (error) => errors.push(error.message));
  t.after(async () => {
    await context.close();
    assert.deepEqual(errors, []);
  });
  await page.goto(address);
  await status(page, /finished|failed|not run/);
  return page;
}

async function type(page, text) {
  await source(page).click();
  await page.keyboard.press("ControlOrMeta+a");
  await page.keyboard.insertText(text);
}

async function run(page, text, ending = "finished") {
  if (text !== undefined) await type(page, text);
  await page.click("#run");
  await status(page, ending === "running" ? ending : ENDED);
  assert.match(await page.textContent("#status"), new RegExp(ending), await output(page));
  return output(page);
}

/** What an example prints is in the `.out` file beside it, or else in its `// =>` comments. */
function printedBy({ file, source }) {
  const beside = file.replace(/ts$/, "out");
  if (existsSync(beside)) return readFileSync(beside, "utf8").trimEnd();
  return Array.from(source.matchAll(/\/\/ => (.*)/g), ([, line]) => line).join("\n");
}

test("opens on the README's example, with both listings, the notes and its output", async (t) => {
  const page = await open(t);
  await screenshot(page, "light");
  assert.equal(await output(page), "Pay 7\nNo scones");
  assert.match(await page.textContent("#cps"), /function priceOf\$cps/);
  assert.match(await page.textContent("#generator"), /function\* priceOf\$gen/);
  await page.locator(".note", { hasText: "priceOf" }).first().click();
  assert.match(await page.textContent("#source .cm-activeLine"), /^function priceOf/);
  await page.locator(".widen").first().click();
  assert.equal(await page.isVisible("#generator"), false);
});

for (const backend of ["cps", "generator"]) {
  test(`every example has both listings, and prints what it should on the ${backend} backend`, async (t) => {
    const page = await open(t, url, { colorScheme: "dark" });
    await page.selectOption("#backend", backend);
    for (const example of readExamples().reverse()) {
      const { title } = example;
      await page.selectOption("#examples", title);
      await status(page, ENDED);
      for (const size of ["#cps-size", "#generator-size"]) assert.match(await page.textContent(size), / lines$/, title);
      if (backend === "generator" && example.source.includes('"multi"')) {
        assert.match(await output(page), /EffectError: .* was resumed twice .* generator backend/, title);
      } else assert.equal(await output(page), printedBy(example), title);
      await screenshot(page, `${backend} ${title}`);
    }
  });
}

test("a program may use what TypeScript does more with than erase", async (t) => {
  const program = `namespace Count { export let n = 1; }
    enum Colour { Red, Green }
    const named = (_: unknown, { name }: ClassDecoratorContext) => console.log(name);
    @named class Box { constructor(readonly size: number) {} }
    { using _ = { [Symbol.dispose]: () => console.log("disposed") }; }
    console.log(++Count.n, Colour[1], new Box(3));`;
  assert.equal(await run(await open(t), program), "Box\ndisposed\n2 Green Box { size: 3 }");
});

test("output is marked as old after any change, and the listing that will run is marked", async (t) => {
  const page = await open(t);
  const marked = () => page.locator("section:has(.runs:visible)").getAttribute("aria-label");
  const changes = [
    [() => page.selectOption("#backend", "generator"), () => page.selectOption("#backend", "auto"), "Generator output"],
    [() => page.uncheck("#optimise"), () => page.check("#optimise"), "CPS output"],
    [() => type(page, "const = 1"), () => page.keyboard.press("ControlOrMeta+z"), "CPS output"],
  ];
  for (const [change, undo, listing] of changes) {
    await change();
    assert.equal(await page.textContent("#status"), "out of date: press Run");
    assert.equal(await marked(), listing);
    await screenshot(page, "old");
    await undo();
    assert.match(await page.textContent("#status"), /^finished/);
  }
});

test("undo leaves a fresh page alone, and a reload straight after typing keeps it all", async (t) => {
  const page = await open(t);
  await source(page).click();
  await page.keyboard.press("ControlOrMeta+z");
  assert.match(await source(page).textContent(), /^\/\/ Checkout/);

  // With the page's timers stopped, the address cannot catch up first.
  await page.evaluate("void (window.setTimeout = () => 0)");
  await type(page, "console.log('typed');");
  assert.equal(page.url(), url);
  await page.reload();
  await page.waitForURL(/code=/);
  assert.equal(await source(page).textContent(), "console.log('typed');");
  assert.equal(await page.textContent("#status"), "not run");
});

test("the Examples menu keeps the focus, and undo brings back what it replaced", async (t) => {
  const page = await open(t);
  await type(page, "// mine");
  await page.focus("#examples");
  for (const { title } of readExamples().slice(0, 3)) {
    await page.keyboard.press("ArrowDown");
    assert.equal(await page.inputValue("#examples"), title);
  }
  await source(page).click();
  for (let steps = 0; steps < 3; steps++) await page.keyboard.press("ControlOrMeta+z");
  assert.equal(await source(page).textContent(), "// mine");
});

test("a program has not finished while the host owes it something", async (t) => {
  const page = await open(t);
  const slowly = `const key = await crypto.subtle.importKey("raw", new Uint8Array(8), "PBKDF2", false, ["deriveBits"]);
    crypto.subtle.deriveBits({ name: "PBKDF2", hash: "SHA-256", salt: new Uint8Array(8), iterations: 5e5 }, key, 8)`;
  const programs = [
    `new Blob(["done"]).text().then(console.log);`,
    `${slowly}.then(() => console.log("done"));`,
    `const reader = new FileReader();
    reader.onload = () => console.log("done");
    reader.readAsText(new Blob([new Uint8Array(3e7)]));`,
    `AbortSignal.timeout(200).onabort = () => console.log("done");`,
    `indexedDB.open("test").onsuccess = () => console.log("done");`,
    `import("effc/std").then(() => console.log("done"));`,
    `const id = setInterval(() => (clearTimeout(id), console.log("done")), 50);`,
  ];
  // What the pane holds at the first moment that it says "finished".
  await page.evaluate(() => {
    const [status, output] = ["status", "output"].map((id) => document.getElementById(id));
    const look = () => status.textContent.startsWith("finished") && (window.atFinish ??= output.textContent);
    new MutationObserver(look).observe(status, { childList: true });
  });
  for (const program of programs) {
    await page.evaluate("delete window.atFinish");
    await run(page, program);
    assert.equal(await page.evaluate("window.atFinish"), "done", program);
  }

  await run(page, `new BroadcastChannel("test").onmessage = ({ data }) => console.log(data);`);
  await page.evaluate(`new BroadcastChannel("test").postMessage("from outside")`);
  await page.locator("#output", { hasText: "from outside" }).waitFor();

  await type(page, "//\nawait new Promise(() => {});");
  await page.click("#run");
  await status(page, "waiting at line 2");
});

test("the console does what Node's does", async (t) => {
  const program = `console.log("%s has %d, %o", "Ada", 2, "x", { a: [1] });
    console.assert(true, "no"); console.assert(false, "%s!", "yes");
    console.group("outer"); console.log("a\\nb"); console.groupEnd();
    console.count(); console.count(); console.countReset(); console.count();
    console.time("t"); console.timeEnd("t"); console.timeEnd("t");
    console.trace("here");
    console.log(new AggregateError([new Error("one", { cause: 1 }), "two"], "both"));`;
  assert.deepEqual((await run(await open(t), program)).replace(/[\d.]+ms/, "1ms").split("\n"), [
    ...["Ada has 2, 'x' { a: [ 1 ] }", "Assertion failed: yes!", "outer", "  a", "  b"],
    ...["default: 1", "default: 2", "default: 1", "t: 1ms", 'There is no timer "t". Start it with console.time.'],
    ...["Trace: here", "    at line 6", "AggregateError: both", "    at line 7"],
    ...["  errors[0]: Error: one", "      at line 7", "    cause: 1", "  errors[1]: 'two'"],
  ]);
});

test("Stop ends an endless program, even one that prints, and the next run works", async (t) => {
  const page = await open(t);
  await run(page, "for (;;) console.log('again');", "running");
  await page.getByText("is not shown").waitFor();
  await page.click("#stop");
  await status(page, "stopped");
  assert.equal(await run(page, "setTimeout(() => console.log('later', { a: [1] }), 50);"), "later { a: [ 1 ] }");
});

test("a shared link brings the source and settings, and runs only when asked", async (t) => {
  const text = "console.log('<b>shared</b> ✓');";
  const author = await open(t);
  await type(author, text);
  await author.selectOption("#backend", "cps");
  await author.click("#share");
  await author.getByText("Copied").waitFor();
  const link = await author.evaluate("navigator.clipboard.readText()");

  for (const pasteIntoOpenPage of [false, true]) {
    const reader = await open(t, pasteIntoOpenPage ? url : link);
    if (pasteIntoOpenPage) await reader.goto(link);
    await reader.locator("#cps", { hasText: "shared" }).waitFor();
    await reader.uncheck("#optimise");
    await reader.waitForURL(/optimise=0/);
    assert.equal(await source(reader).textContent(), text);
    assert.equal(await reader.inputValue("#backend"), "cps");
    assert.equal(await reader.textContent("#status"), "not run");
    assert.equal(await output(reader), "");
    await screenshot(reader, "shared");
    assert.equal(await run(reader), "<b>shared</b> ✓");
  }
});

test("a link of the first release opens, even escaped, and one that cannot be followed says so", async (t) => {
  const fields = "v=1&backend=generator&optimise=0&code=eJxLzs8rzs9J1cvJT9dQys9JUdK0BgBHagZz";
  for (const fragment of [fields, encodeURIComponent(fields)]) {
    const page = await open(t, `${url}#${fragment}`);
    assert.equal(await page.inputValue("#backend"), "generator");
    assert.equal(await run(page), "old");
  }
  const unknown = await open(t, `${url}#${fields.replace("generator", "wasm")}`);
  assert.match(await unknown.textContent("#notice"), /backend=wasm/);
  const damaged = await open(t, `${url}#${fields.slice(0, -8)}`);
  assert.match(await damaged.textContent("#notice"), /damaged/);
});

test("errors name their line", async (t) => {
  const page = await open(t);
  // The browser reports the programs' unhandled rejections too.
  page.removeAllListeners("pageerror");
  const effect = `import { effect, handle, perform } from "effc";\nconst E = effect("E", { op: "once" });\n`;
  const handled = (body) => `${effect}handle(E, () => {\n${body}\n}, { op: { control: (resume) => [resume()] } });`;
  const fibers = `import { channel, runAsync, runFibers, sleep } from "effc/std";
    const main = () => (sleep(1), channel().receive());\n`;
  const refused = [
    ["const a = 1;\nconst = 2;", /^Line 2: Unexpected token/],
    ["//\nimport 'node:fs';", /^Line 2: .*no module "node:fs"/],
    [`import {\n  effect,\n  preform,\n} from "effc";\npreform(effect);`, /^Line 3: .* no export "preform".* perform/],
    [`//\nimport std from "effc/std";\nstd;`, /^Line 2: "effc\/std" has no export "default"/],
    ["//\nclass A { m(@d a) {} }", /^Line 2: A parameter decorator needs/],
  ];
  const failed = [
    [`${effect}\n\nperform(E.op());`, /^EffectError: .*E\.op.*\nSee EFFC_UNHANDLED.*\n +at line 5\n/],
    ["console.log(\n  null.a,\n  1,\n);", /^TypeError: .*\n +at line 2$/],
    [handled("console.log(\n  perform(E.op()).a,\n  1,\n);"), /^TypeError: .*\n +at line 5\n/],
    ["//\nsetTimeout(() => { throw new Error('late'); }, 20);", /^Error: late\n +at line 2$/],
    ["function f() {\n  throw 'text';\n}\nf();", /^Uncaught 'text'\n +at line 2$/],
    [handled("try {\n  perform(E.op());\n  throw 7;\n} finally {\n  perform(E.op());\n}"), /^Uncaught 7\n +at line 6$/],
    ["async function f() {\n  await 1;\n  throw { a: 1 };\n}\nf();", /^Uncaught { a: 1 }\n +at line 3$/],
    ["//\nPromise.reject('no');", /^Uncaught 'no'\n +at line 2$/],
    ["//\ncreateImageBitmap(new Blob(['a']));", /^InvalidStateError: .*\n +at line 2$/],
    ["//\nsetTimeout(console.log(), 1);", /TypeError: setTimeout expected a function.*\n +at line 2$/],
    [handled("JSON.parse('1', () => perform(E.op()));"), /^EffectError: (?![^]*blob:)[^]*at line 4\n/],
    [`${fibers}await runAsync(main);`, /^StdError: Deadlock[^]*at line 3\n/],
    [`${fibers}runAsync(main);`, /^StdError: Deadlock[^]*at line 3\n/],
    [`${fibers}async function f() {\n  await runAsync(main);\n}\nawait f();`, /^StdError: Deadlock[^]*at line 4\n/],
    [`${fibers}runFibers(main);`, /^StdError: Deadlock[^]*at line 3\n/],
    ["await Promise.any([\n  Promise.reject(new Error('one')),\n]);", /^Aggregate[^]*line 1\n.*: one\n +at line 2$/],
  ];
  for (const [program, expected] of refused) assert.match(await run(page, program, "does not compile"), expected);
  await screenshot(page, "refused");
  for (const [program, expected] of failed) assert.match(await run(page, program, "failed"), expected);
  await screenshot(page, "failed");
});

test("an abort that passes a stored promise is no failure", async (t) => {
  const program = `import { failure } from "effc/std";
    const Failed = failure();
    const raise = async () => Failed.raise(await 1);
    console.log(await Failed.attemptAsync(() => (raise(), new Promise((resolve) => setTimeout(resolve, 50)))));`;
  assert.equal(await run(await open(t), program), "{ ok: false, error: 1 }");
});

test("a program cannot fetch", async (t) => {
  const page = await open(t);
  assert.equal(await run(page, `await fetch("${url}").then(() => console.log("got"), () => console.log("refused"));`), "refused");
});

test("fits a phone", async (t) => {
  const page = await open(t, url, { viewport: { width: 390, height: 800 } });
  await screenshot(page, "phone");
  assert.equal(await page.evaluate("document.documentElement.scrollWidth"), 390);
});
