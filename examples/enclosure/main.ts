import { enclosure, EnclosureViolation, table } from "effc/enclosure";
import type { Image } from "./img/index.ts";
import { invert, invertInPlace, invertWithSettings } from "./lib-fx/index.ts";
import { original } from "./secrets/index.ts";

const safeInvert = enclosure({ memory: { secrets: "r" }, syscalls: "none" }, (image: Image) => invert(image));

console.log("inverted:", [...safeInvert(original).pixels]);
console.log(`\n${table}\n`);

const inPlace = enclosure({ memory: { secrets: "r" } }, invertInPlace);
const withSettings = enclosure({ memory: { secrets: "r" } }, invertWithSettings);
const withNoGrant = enclosure({}, invert);

for (const attempt of [inPlace, withSettings, withNoGrant]) {
  try {
    attempt(original);
  } catch (error) {
    if (!(error instanceof EnclosureViolation)) throw error;
    console.log(`${error.message}\n`);
  }
}
console.log("original:", [...original.pixels]);
