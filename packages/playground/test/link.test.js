import { deflateSync } from "node:zlib";
import { fromFragment, toFragment } from "../src/link";

const program = { source: 'console.log("é ✓ 🙂 &#=+");\r\n', backend: "generator", optimise: false };
const linkTo = (source) => `#v=1&backend=cps&optimise=1&code=${deflateSync(source).toString("base64url")}`;

test("a link gives back the program, in characters that survive a chat", async () => {
  const fragment = await toFragment(program);
  expect(fragment).toMatch(/^#[\w=&-]+$/);
  expect(await fromFragment(fragment)).toEqual(program);
});

test("the format is the documented one", async () => {
  expect(await fromFragment(linkTo("1 + 1"))).toEqual({ source: "1 + 1", backend: "cps", optimise: true });
});

test("an ordinary fragment holds no program", async () => {
  expect(await fromFragment("")).toBeUndefined();
  expect(await fromFragment("#top")).toBeUndefined();
});

test("a link that is cut short, too large or of another version is refused", async () => {
  await expect(fromFragment((await toFragment(program)).slice(0, -12))).rejects.toThrow("damaged");
  await expect(fromFragment(linkTo("x".repeat(2_000_000)))).rejects.toThrow("damaged");
  await expect(fromFragment("#v=2&code=")).rejects.toThrow("another version");
  await expect(toFragment({ ...program, source: "x".repeat(2_000_000) })).rejects.toThrow("too large");
});
