// Across await: each task keeps its own handler.
import { effect, handle, perform, type Op } from "effc";

interface Log { log(text: string): Op<void> }
const Log = effect<Log>("Log", { log: "once" });

const sleep = (ms: number) => new Promise((done) => setTimeout(done, ms));

async function serve(ms: number) {
  perform(Log.log("started"));
  await sleep(ms);
  perform(Log.log("finished"));
}

function request(id: string, ms: number) {
  return handle(Log, () => serve(ms), {
    log: (text) => console.log(`[${id}] ${text}`),
  });
}

await Promise.all([request("slow", 300), request("quick", 10)]);
