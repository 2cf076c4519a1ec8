// Calls the JavaScript that Effekt's compiler made of effekt/main.effekt (see set-up.mjs).
import compiled from "./dist/effekt.cjs";

export default function run(program, input) {
  let result;
  globalThis.effektJob = { program, input, answer: (value) => void (result = value) };
  compiled.main();
  return result;
}
