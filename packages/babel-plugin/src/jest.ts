// `effc/jest`: babel-jest, which brings the hoisting of `jest.mock` and coverage, with effc and the driver's lowering.
import { createRequire } from "node:module";
import { extname } from "node:path";
import type * as Babel from "@babel/core";
import { loweringPlugins } from "@effc/driver";
import { checkConfig, load, loadProject, projectKey, tsconfigFor, UsageError } from "@effc/project";
import type { Config } from "effc/config";
import { specifiersFor } from "./head";
import { pluginFor } from "./plugin";

interface Call {
  config: { rootDir: string };
  supportsStaticESM?: boolean;
  supportsDynamicImport?: boolean;
}

type Method = (source: string, filename: string, call: Call) => unknown;
type Transformer = Record<"process" | "getCacheKey", Method>;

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

function forProject(root: string, options: Config) {
  const project = loadProject(root, options, "effc/jest");
  const babelJest = loadBabelJest(root);
  const transformers = new Map<string, Transformer>();
  return (filename: string, { supportsStaticESM, supportsDynamicImport }: Call) => {
    const { dialect } = tsconfigFor(filename);
    const key = JSON.stringify([projectKey(project), extname(filename), dialect, supportsStaticESM, supportsDynamicImport]);
    if (!transformers.has(key)) {
      const features = ["decorators", "using", "regexps", "import.meta", "phases"] as const;
      const jsx = /\.[cm]?ts$/.test(filename) ? [] : (["jsx"] as const);
      const lowering = { filename, dialect, features: new Set([...features, ...jsx]), commonjs: !supportsStaticESM };
      const plugins = [(babel: typeof Babel) => pluginFor(babel, project), ...loweringPlugins(lowering)];
      if (!supportsStaticESM && !supportsDynamicImport) plugins.push(load("@babel/plugin-transform-dynamic-import"));
      const settings = { plugins, configFile: false, babelrc: false, sourceType: "unambiguous", sourceMaps: true };
      transformers.set(key, babelJest.createTransformer(settings));
    }
    return { key, transformer: transformers.get(key)! };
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
  const process: Method = (source, filename, call) =>
    choose(filename, call).transformer.process(source, filename, call);
  const getCacheKey: Method = (source, filename, call) => {
    const { key, transformer } = choose(filename, call);
    return transformer.getCacheKey(`${key}\n${specifiersFor(filename).runtime}\n${source}`, filename, call);
  };
  return { canInstrument: true, process, getCacheKey };
}

/** The Jest transformer. Its options are those of `effc.config`. */
const transformer: { createTransformer(options?: Config): object } = { createTransformer };
export default transformer;
