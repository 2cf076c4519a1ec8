// Vitest runs what is imported through Vite's plugins, but leaves `require` to Node, where no plugin sees it.
import { join } from "node:path";
import { serialize } from "node:v8";
import { installFolder, type Project } from "@effc/project";
import type { Plan } from "./facts";

interface TestSettings {
  setupFiles?: string | string[];
  env?: Record<string, string>;
  browser?: { enabled?: boolean };
  server?: { deps?: object };
}

/** Under Vitest, has `config` load a hook for `require` first. Gives the project for the files that Vite loads. */
export function prepareVitest(config: object, project: Project): Project {
  if (!process.env.VITEST || !project.enclosures) return project;
  const test = ((config as { test?: TestSettings }).test ??= {});
  if (test.browser?.enabled) return project;
  test.setupFiles = [join(installFolder, "enclosure-vitest.mjs"), test.setupFiles ?? []].flat();
  // Vitest would leave to Node whatever a list here does not name.
  test.server = { ...test.server, deps: { ...test.server?.deps, inline: true } };
  const unconfined = [...project.enclosures.unconfined, "vitest"];
  const required: Plan = { ...project.enclosures, unconfined, hooksRequire: true };
  test.env = { ...test.env, EFFC_VITEST_PROJECT: serialize({ ...project, enclosures: required }).toString("base64") };
  const enclosures: Plan = { ...required, leavesScripts: true };
  return { ...project, enclosures };
}
