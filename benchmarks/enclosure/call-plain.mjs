// node call-plain.mjs <plain | vm | worker> <ms> <clock>: one call of a function that adds two numbers.
import { once } from "node:events";
import { createContext, Script } from "node:vm";
import { Worker } from "node:worker_threads";
import { add } from "./adder/index.mjs";
import { callLoop, printTime } from "./timing.mjs";

const [way, ms, clock] = process.argv.slice(2);

if (way === "plain") await printTime(callLoop(add), Number(ms), clock);
else if (way === "vm") {
  const context = createContext({ a: 0, b: 0 });
  new Script(`var add = ${add}`).runInContext(context);
  const script = new Script("add(a, b)");
  await printTime(
    callLoop((a, b) => script.runInContext(Object.assign(context, { a, b }))),
    Number(ms),
    clock,
  );
} else {
  const code = `const { parentPort } = require("node:worker_threads"), add = ${add};
    parentPort.on("message", ([a, b]) => parentPort.postMessage(add(a, b)));`;
  const worker = new Worker(code, { eval: true });
  const ask = async (a, b) => (worker.postMessage([a, b]), (await once(worker, "message"))[0]);
  await ask(0, 0);
  await printTime(
    async (count) => {
      let total = 0;
      for (let index = 0; index < count; index++) total = await ask(total, 1);
      return total / count;
    },
    Number(ms),
    clock,
  );
  await worker.terminate();
}
