// Early exit: an abort runs finally and skips catch.
import { effect, handle, perform, type Op } from "effc";

interface Fail { fail(why: string): Op<never> }
const Fail = effect<Fail>("Fail", { fail: "once" });

function toNumber(text: string): number {
  const value = Number(text);
  if (Number.isNaN(value)) perform(Fail.fail(text));
  return value;
}

function total(texts: string[]) {
  try {
    return `total ${texts.map(toNumber).reduce((a, b) => a + b)}`;
  } catch {
    return "never seen";
  } finally {
    console.log("cleaned up");
  }
}

for (const texts of [["1", "2"], ["1", "two"]]) {
  console.log(handle(Fail, () => total(texts), {
    fail: { abort: (why) => `not a number: ${why}` },
  }));
}
