// The graph of a program that no bundler builds. Its modules are the given files, and Node loads the rest.
import * as fs from "node:fs";
import { dirname } from "node:path";
import { installedIn, isEffc, isSource, load, Packages, resolveSource } from "@effc/project";
import type * as Resolve from "enhanced-resolve";
import { examine } from "./examine";
import type { Graph, Module } from "./graph";

/** What a specifier means to Node, whether it is imported or required. */
function nodeResolver(): (specifier: string, importer: string) => string[] {
  const { CachedInputFileSystem, create } = load<typeof Resolve>("enhanced-resolve");
  const fileSystem = new CachedInputFileSystem(fs, Infinity);
  const resolvers = ["import", "require"].map((kind) =>
    create.sync({ fileSystem, conditionNames: ["node", "module-sync", kind], extensions: [".js", ".json"] }),
  );
  return (specifier, importer) =>
    resolvers.flatMap((resolve) => {
      try {
        return resolve(dirname(importer), specifier) || [];
      } catch {
        return []; // It is missing, or is a module of Node's own.
      }
    });
}

function specifiersOf(code: string | Uint8Array, filename: string): Map<string, number> {
  const imports = examine(code, { filename }, ({ survey }) => survey.imports) ?? [];
  return new Map(imports.map(({ source }) => [source.value, source.loc!.start.line]));
}

const isOwnSource = (file: string): boolean => isSource(file) && !installedIn(file);

/**
 * `texts` has each file by its real path. The files that they import are read too, if `follows` says so.
 * One that no other imports may be loaded by its path, as a plugin is.
 */
export function graphOfFiles(texts: Map<string, string | Uint8Array>, follows = isOwnSource): Graph {
  const graph: Graph = { modules: [], exposed: new Set(), entries: [], blindSpots: [], resolvesPatterns: false };
  const [byNode, packages] = [nodeResolver(), new Packages()];
  const all = new Map(texts);
  const imported = new Set<string>();
  const unreadPackages = new Set<string>();
  for (const [file, code] of all) {
    const module: Module = { id: file, filename: file, code, isPackage: !!installedIn(file), imports: new Map() };
    graph.modules.push(module);
    for (const [specifier, line] of specifiersOf(code, file)) {
      if (isEffc(specifier) || specifier.startsWith("node:")) continue;
      const own = resolveSource(specifier, file);
      const found = own ? [fs.realpathSync(own)] : [...new Set(byNode(specifier, file))];
      for (const other of found) if (follows(other) && !all.has(other)) all.set(other, fs.readFileSync(other));
      for (const other of found) imported.add(other);
      if (found.length > 0) module.imports.set(specifier, found);
      const unread = found.filter((other) => !all.has(other));
      if (found.length > 0 && unread.length === 0) continue;
      const reason = packages.doubtAbout(specifier, file, unread);
      if (reason && !(module.isPackage && reason === "unresolved"))
        graph.blindSpots.push({ file, line, specifier, reason });
      for (const folder of unread.filter(isSource).flatMap((other) => installedIn(other) ?? []))
        for (const shared of packages.withDependencies(folder)) unreadPackages.add(shared);
    }
  }
  for (const file of all.keys())
    if (!imported.has(file) || unreadPackages.has(installedIn(file)!)) graph.exposed.add(file);
  return graph;
}
