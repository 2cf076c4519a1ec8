// Drives the page in Chromium: `npm run test:playground`.
import assert from "node:assert/strict";
import { existsSync, readFileSync } from "node:fs";
import { delimiter, join } from "node:path";
import { after, test } from "node:test";
import { chromium } from "playwright-core";
import { buildSite, readExamples } from "../build.mjs";
import { serveSite } from "../site.mjs";

function findChromium() {
  const names = ["chromium", "chromium-browser", "google-chrome"];
  const onPath = process.env.PATH.split(delimiter).flatMap((folder) => names.map((name) => join(folder, name)));
  const found = process.env.CHROMIUM ?? onPath.find(existsSync);
  if (!found) throw new Error("No Chromium found. Install it (apt-get install chromium), or set CHROMIUM to its path.");
  return found;
}

const browser = await chromium.launch({ executablePath: findChromium(), args: ["--disable-gpu", "--disable-quic"] });
const { server, url } = await serveSite(await buildSite(), 0);
after(async () => {
  await browser.close();
  server.close();
});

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
  await status(page, /finished|failed|not/);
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
  await status(page, ending === "running" ? ending : /finished|failed|does not compile/);
  assert.match(await page.textContent("#status"), new RegExp(ending), await output(page));
  return output(page);
}

async function screenshot(page, name) {
  if (process.env.SCREENSHOTS) await page.screenshot({ path: join(process.env.SCREENSHOTS, `${name}.png`), fullPage: true });
}

test("opens on an example, with both listings, the notes and its output", async (t) => {
  const page = await open(t);
  await screenshot(page, "light");
  assert.match(await output(page), /^heads-heads\n/);
  await page.uncheck("#optimise");
  await run(page);
  assert.match(await page.textContent("#cps"), /function toss\$cps/);
  assert.match(await page.textContent("#generator"), /function\* toss\$gen/);
  await page.locator(".note", { hasText: "perform Amb.flip" }).click();
  assert.match(await page.textContent("#source .cm-activeLine"), /perform\(Amb\.flip\(\)\)/);
  await page.locator(".widen").first().click();
  assert.equal(await page.isVisible("#generator"), false);
});

test("every example in the menu prints its .out", async (t) => {
  const page = await open(t, url, { colorScheme: "dark" });
  for (const { name, title } of readExamples().reverse()) {
    await page.selectOption("#examples", title);
    await status(page, /finished|failed|does not compile/);
    const expected = readFileSync(join(import.meta.dirname, "../examples", name.replace(/ts$/, "out")), "utf8");
    assert.equal(await output(page), expected.trimEnd(), name);
    await screenshot(page, `dark-${name}`);
  }
});

test("the chosen backend is the one that runs", async (t) => {
  const page = await open(t);
  await page.uncheck("#optimise");
  await page.selectOption("#backend", "generator");
  assert.match(await run(page, undefined, "failed"), /EffectError/);
  await page.selectOption("#backend", "cps");
  assert.match(await run(page), /tails-tails$/);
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

test("a damaged link says so and falls back to an example", async (t) => {
  const page = await open(t, `${url}#v=1&code=eJxLzs8rzs9J1cvJT9c`);
  assert.match(await page.textContent("#notice"), /damaged/);
});

test("errors name their line", async (t) => {
  const page = await open(t);
  assert.match(await run(page, "const a = 1;\nconst = 2;", "does not compile"), /^Line 2: Unexpected token/);
  await screenshot(page, "error");
  assert.match(await run(page, "\nimport 'node:fs';", "does not compile"), /^Line 2: .*no module "node:fs"/);
  const unhandled = `import { effect, perform } from "effc";\nconst E = effect("E", { op: "once" });\n\n\nperform(E.op());`;
  assert.match(await run(page, unhandled, "failed"), /EffectError: .*E\.op[^]*at line 5$/);
  assert.match(await run(page, "setTimeout(() => { throw new Error('late'); }, 20);", "failed"), /^Error: late/);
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
