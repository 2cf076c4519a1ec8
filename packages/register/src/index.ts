// `node --import effc/register`: compiles what a program imports or requires, as it loads.
import Module from "node:module";
import { isMainThread } from "node:worker_threads";
import type * as Tools from "@effc/enclosure-tools";
import { homeOf, installFolder, isInside, load, loadProject, withEnclosures } from "@effc/project";
import { hookBun } from "./bun";
import { hookImportHere } from "./hooks-here";
import { hookRequire } from "./require-hooks";
import { openSources } from "./sources";
import { before, separateTools } from "./tool-cache";

function start(): void {
  const { EFFC_BACKEND, EFFC_OPTIMISE } = process.env;
  const optimise = EFFC_OPTIMISE
    ? ({ 0: false, 1: true, false: false, true: true }[EFFC_OPTIMISE] ?? EFFC_OPTIMISE)
    : undefined;
  const from = process.argv[1] ? homeOf(process.argv[1]) : process.cwd();
  const loaded = loadProject(from, { backend: EFFC_BACKEND || undefined, optimise }, "EFFC_BACKEND and EFFC_OPTIMISE");
  const audited = JSON.parse(process.env.EFFC_AUDIT_PACKAGES ?? "[]") as string[];
  // What the audited program starts is not audited.
  delete process.env.EFFC_AUDIT_PACKAGES;
  const project = withEnclosures(loaded, process.argv.slice(1, 2), false, audited);
  const sources = openSources(project);
  if (process.versions.bun) return hookBun(project, sources);
  const preloaded = project.enclosures ? [...before].filter((file) => !isInside(installFolder, file)) : [];
  if (preloaded.length > 0) load<typeof Tools>("./enclosure-tools.cjs").checkPreloaded(project.enclosures!, preloaded);
  process.setSourceMapsEnabled(true);
  separateTools();
  hookRequire(sources);
  // Node 25 deprecates the hooks that run on a thread. Only there is the compiler out of an enclosure's scope.
  if (parseInt(process.versions.node) >= 25 && !project.enclosures) hookImportHere(sources);
  else Module.register("./register-hooks.mjs", import.meta.url, { data: project });
}

// A bad file or config is about to end the process. Its message says all; Node would wrap it in effc's own frames.
process.on("uncaughtExceptionMonitor", (error) => {
  const isFatal = isMainThread && process.listenerCount("uncaughtException") === 0;
  const { name, code } = (error ?? {}) as NodeJS.ErrnoException;
  if (!isFatal || !String(code).startsWith("EFFC_") || (name !== "SourceError" && name !== "UsageError")) return;
  console.error(error.message);
  process.exit(1);
});

start();
