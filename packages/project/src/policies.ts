// A policy in a config is enforced, or effc stops. Every file that a host handles is held to that here.
import { dirname } from "node:path";
import { UsageError } from "./check";
import type { Config } from "./config";
import { isInside } from "./files";
import { installFolder } from "./lazy";
import { configIn, type Project, readConfig } from "./project";

/** The packages that `config` has a policy for. */
export const policiesOf = ({ enclosure }: Config): string[] =>
  enclosure?.unconfined === true ? [] : Object.keys(enclosure?.packages ?? {});

interface Written {
  configFile: string;
  config: Config;
}

const nearest = new WeakMap<Project, Map<string, Written | undefined>>();

function nearestConfig(project: Project, folder: string): Written | undefined {
  const known = nearest.get(project) ?? nearest.set(project, new Map()).get(project)!;
  if (known.has(folder)) return known.get(folder);
  const configFile = configIn(folder);
  const found = configFile
    ? { configFile, config: configFile === project.configFile ? project.config : readConfig(configFile) }
    : dirname(folder) === folder
      ? undefined
      : nearestConfig(project, dirname(folder));
  known.set(folder, found);
  return found;
}

/** The config that is nearest to `file`, if it has policies. That of an installed package does not count. */
export function policiesBeside(project: Project, file: string): Written | undefined {
  if (project.config.enclosure?.unconfined === true) return undefined;
  if (/[\\/]node_modules[\\/]/.test(file) || isInside(installFolder, file)) return undefined;
  const found = nearestConfig(project, dirname(file));
  return found && policiesOf(found.config).length > 0 ? found : undefined;
}

const listed = (names: string[]): string => names.map((name) => `"${name}"`).join(", ");

function cannotEnforce(host: string, origin: string, names: string[]): UsageError {
  const setting =
    host === "effc transform" ? "pass --unconfined" : "give it the option enclosure: { unconfined: true }";
  return new UsageError(
    `${host} cannot enforce the policy that ${origin} has for ${listed(names)}, since it does not see every package ` +
      "that the program loads. Use `effc run`, `node --import effc/register` or effc's plugin in a build that bundles. " +
      `To go on with no policy, ${setting}.`,
  );
}

/** `project`, for a `host` that cannot confine packages. */
export function withoutPolicies(project: Project, host: string): Project {
  const names = policiesOf(project.config);
  if (names.length > 0) throw cannotEnforce(host, project.configFile ?? "its options", names);
  return { ...project, blindHost: host };
}

/** Throws if the config beside `file` has a policy for a package of which the program's own settings say nothing. */
export function demandPolicies(project: Project, file: string): void {
  const found = policiesBeside(project, file);
  if (!found) return;
  const { packages = {}, unconfined = [] as string[] } = project.enclosures ?? {};
  const names = policiesOf(found.config).filter((name) => !Object.hasOwn(packages, name) && !unconfined.includes(name));
  if (names.length === 0) return;
  if (project.blindHost) throw cannotEnforce(project.blindHost, found.configFile, names);
  throw new UsageError(
    `${found.configFile} has a policy for ${listed(names)}, which is not in force here, although ${file} is part of ` +
      `the program. Start from that config's folder, or give the policy in ${project.configFile ?? `a config in ${project.root}`}. ` +
      "To go on with no policy, set enclosure: { unconfined: true } there.",
  );
}
