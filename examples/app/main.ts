import { menu, transcript } from "./orders.ts";

console.log(transcript("large", "tea"));

try {
  console.log(menu().join(", "));
} catch (error) {
  console.log((error as { code: string }).code);
}

try {
  transcript("small", "gravel");
} catch (error) {
  console.log("Refused at", /order\.ts:\d+/.exec((error as Error).stack!)?.[0]);
}
