// `effc/jest`: babel-jest, which brings the hoisting of `jest.mock` and coverage, with effc and the driver's lowering.
import { createRequire } from "node:module";
import { extname } from "node:path";
import type * as Babel from "@babel/core";
import { loweringPlugins } from "@effc/driver";
import { checkConfig, fileOptions, hasSteps, load, loadProject, projectKey } from "@effc/project";
import { tsconfigFor, UsageError, withoutPolicies } from "@effc/project";
import type { Config } from "effc/config";
import { specifiersFor } from "./head";
import { pluginFor } from "./plugin";
import { compileCounting, expectCounts, isCoveredByV8, type Plain } from "./v8";

interface Call {
  config: { rootDir: string };
  coverageProvider?: string;
  supportsStaticESM?: boolean;
  supportsDynamicImport?: boolean;
}

interface Transformer {
  process(source: string, filename: string, call: Call): Plain;
  getCacheKey(source: string, filename: string, call: Call): string;
}

/** It comes with Jest, but a strict package manager shows it only to the part of Jest that depends on it. */
function loadBabelJest(root: string): { createTransformer(options: object): Transformer } {
  for (const route of [[], ["jest", "@jest/core", "jest-config"]]) {
    try {
      const from = route.reduce((file, name) => createRequire(file).resolve(name), `${root}/package.json`);
      return createRequire(from)("babel-jest");
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code !== "MODULE_NOT_FOUND") throw error;
    }
  }
  throw new UsageError("effc/jest needs babel-jest. Install it with: npm install --save-dev babel-jest");
}

const sourceTypeOf = ({ supportsStaticESM }: Call) => (supportsStaticESM ? "module" : "unambiguous");

function forProject(root: string, options: Config) {
  const project = withoutPolicies(loadProject(root, options, "effc/jest"), "effc/jest");
  const babelJest = loadBabelJest(root);
  const effc = (babel: typeof Babel) => pluginFor(babel, project);
  const transformers = new Map<string, Transformer>();
  return (filename: string, call: Call) => {
    const { supportsStaticESM, supportsDynamicImport } = call;
    const { dialect } = tsconfigFor(filename);
    // Where V8 measures coverage, effc has a turn of its own afterwards.
    const counts = hasSteps(fileOptions(project, filename)) && isCoveredByV8(filename, call);
    const modes = [supportsStaticESM, supportsDynamicImport, counts];
    const key = JSON.stringify([projectKey(project), extname(filename), dialect, modes]);
    if (!transformers.has(key)) {
      const features = ["decorators", "using", "regexps", "import.meta", "phases"] as const;
      const jsx = /\.[cm]?ts$/.test(filename) ? [] : (["jsx"] as const);
      const lowering = { filename, dialect, features: new Set([...features, ...jsx]), commonjs: !supportsStaticESM };
      const plugins = [...(counts ? [] : [effc]), ...loweringPlugins(lowering)];
      if (!supportsStaticESM && !supportsDynamicImport) plugins.push(load("@babel/plugin-transform-dynamic-import"));
      const settings = { plugins, configFile: false, babelrc: false, sourceType: sourceTypeOf(call), sourceMaps: true };
      transformers.set(key, babelJest.createTransformer(settings));
    }
    return { key, transformer: transformers.get(key)!, afterwards: counts ? effc : undefined };
  };
}

function createTransformer(options: Config = {}): object {
  checkConfig(options, "effc/jest");
  const projects = new Map<string, ReturnType<typeof forProject>>();
  const choose = (filename: string, call: Call) => {
    const root = call.config.rootDir;
    if (!projects.has(root)) projects.set(root, forProject(root, options));
    return projects.get(root)!(filename, call);
  };
  const process: Transformer["process"] = (source, filename, call) => {
    const { transformer, afterwards } = choose(filename, call);
    const result = transformer.process(source, filename, call);
    return afterwards ? compileCounting(result, { filename, sourceType: sourceTypeOf(call) }, afterwards) : result;
  };
  const getCacheKey: Transformer["getCacheKey"] = (source, filename, call) => {
    const { key, transformer, afterwards } = choose(filename, call);
    if (afterwards) expectCounts(filename, () => transformer.process(source, filename, call));
    return transformer.getCacheKey(`${key}\n${specifiersFor(filename).runtime}\n${source}`, filename, call);
  };
  return { canInstrument: true, process, getCacheKey };
}

/** The Jest transformer. Its options are those of `effc.config`. */
const transformer: { createTransformer(options?: Config): object } = { createTransformer };
export default transformer;
