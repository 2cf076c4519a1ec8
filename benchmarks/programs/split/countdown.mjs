import { handle } from "effc";
import { countdown, State } from "./countdown.lib.mjs";

export default function run(n) {
  let state = n;
  return handle(State, countdown, {
    get() {
      return state;
    },
    set(value) {
      state = value;
    },
  });
}
