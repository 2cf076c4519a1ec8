// Fibers: effc/std, with no async and no await.
import { channel, fork, runAsync, sleep } from "effc/std";

function main() {
  const messages = channel<string>();
  const after = (ms: number, text: string) =>
    fork(() => {
      sleep(ms);
      messages.send(text);
    });

  after(200, "tortoise");
  after(10, "hare");
  console.log("first:", messages.receive());
  console.log("second:", messages.receive());
}

await runAsync(main);
