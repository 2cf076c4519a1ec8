// Vitest's first setup file in a project that has enclosures. It gives their checks to each file that is required.
import { deserialize } from "node:v8";
import type { Project } from "@effc/project";
import { hookRequire } from "../../register/src/require-hooks";
import { openSources } from "../../register/src/sources";

/** Without isolation, Vitest runs this again in the same process for each test file. */
const DONE = Symbol.for("effc.vitest");

if (!(DONE in process)) {
  Object.defineProperty(process, DONE, { value: true });
  hookRequire(openSources(deserialize(Buffer.from(process.env.EFFC_VITEST_PROJECT!, "base64")) as Project));
}
