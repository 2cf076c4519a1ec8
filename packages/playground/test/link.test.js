import { deflateSync } from "node:zlib";
import { fromFragment, toFragment } from "../src/link";

const program = { source: 'console.log("é ✓ 🙂 &#=+");\r\n', backend: "generator", optimise: false };
const linkTo = (source) => `#v=1&backend=cps&optimise=1&code=${deflateSync(source).toString("base64url")}`;

test("a link gives back the program, in characters that survive a chat", async () => {
  const fragment = await toFragment(program);
  expect(fragment).toMatch(/^#[\w=&-]+$/);
  expect(await fromFragment(fragment)).toEqual({ program, warnings: [] });
});

test("the format is the documented one", async () => {
  expect((await fromFragment(linkTo("1 + 1"))).program).toEqual({ source: "1 + 1", backend: "cps", optimise: true });
});

test("a link that was escaped on its way opens all the same", async () => {
  const fields = (await toFragment(program)).slice(1);
  const once = encodeURIComponent(fields);
  for (const escaped of [once, encodeURIComponent(once), `%23${once}`, fields.replaceAll("&", "&amp;")]) {
    expect(await fromFragment(`#${escaped}`)).toEqual({ program, warnings: [] });
  }
});

test("a setting that is not known is named", async () => {
  expect(await fromFragment(linkTo("1").replace("cps", "wasm").replace("optimise=1", "optimise=no"))).toEqual({
    program: { source: "1", backend: "auto", optimise: true },
    warnings: [expect.stringMatching(/backend=wasm.*backend=auto/), expect.stringMatching(/optimise=no.*optimise=1/)],
  });
});

test("an ordinary fragment holds no program", async () => {
  expect(await fromFragment("")).toBeUndefined();
  expect(await fromFragment("#top")).toBeUndefined();
});

test("a link that is cut short, too large or of another version is refused", async () => {
  await expect(fromFragment((await toFragment(program)).slice(0, -12))).rejects.toThrow("damaged");
  await expect(fromFragment(linkTo("x".repeat(2_000_000)))).rejects.toThrow("damaged");
  await expect(fromFragment(linkTo("1").replace("v=1&", ""))).rejects.toThrow("damaged");
  await expect(fromFragment("#v=2&code=")).rejects.toThrow("another version");
  await expect(toFragment({ ...program, source: "x".repeat(2_000_000) })).rejects.toThrow("too large");
});
