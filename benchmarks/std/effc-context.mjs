import "effc/context";
import { reader } from "effc/std";

const Settings = reader("Settings");

async function step() {
  await null;
  const first = Settings.get().rate;
  await null;
  return first + Settings.get().rate;
}

export const storing = (n) =>
  Settings.provide({ rate: 2 }, async () => {
    let sum = 0;
    for (let i = 0; i < n; i++) sum += await step();
    return sum;
  });
