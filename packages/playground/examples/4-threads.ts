// Green threads: a scheduler is a handler.
import { effect, handle, perform, type Op } from "effc";

interface Thread {
  fork(task: () => void): Op<void>;
  pause(): Op<void>;
}
const Thread = effect<Thread>("Thread", {
  fork: "once",
  pause: "once",
});

function schedule(main: () => void) {
  const ready = [() => spawn(main)];
  function spawn(task: () => void): void {
    handle(Thread, task, {
      fork: (child) => void ready.push(() => spawn(child)),
      pause: { control: (resume) => void ready.push(() => resume()) },
    });
  }
  while (ready.length > 0) ready.shift()!();
}

function worker(name: string) {
  for (let step = 1; step <= 3; step++) {
    console.log(name, step);
    perform(Thread.pause());
  }
}

schedule(() => {
  perform(Thread.fork(() => worker("ping")));
  perform(Thread.fork(() => worker("pong")));
});
