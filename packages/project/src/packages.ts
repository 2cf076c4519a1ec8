// An installed package is searched for effc's name: code that never names effc cannot install a handler. A bundled
// copy of the runtime names it too, in the key under which copies find each other.
import { readdirSync, readFileSync, realpathSync } from "node:fs";
import { isBuiltin } from "node:module";
import { dirname, join } from "node:path";
import { isFile, isFolder, readJson, upwards, type Manifest } from "./files";

const namesEffc = (text: string | Buffer): boolean => text.includes("effc") && /\beffc\b/.test(text.toString());

/** The folder of the package that `specifier` names. */
export function findInstalled(specifier: string, from: string): string | undefined {
  const name = /^(@[^/]+\/)?[^./][^/]*/.exec(specifier)?.[0];
  if (!name) return undefined;
  const folder = [...upwards(from)].map((above) => join(above, "node_modules", name)).find(isFolder);
  return folder && realpathSync(folder);
}

function holdsEffc(folder: string): boolean {
  return readdirSync(folder, { withFileTypes: true }).some((entry) => {
    const path = join(folder, entry.name);
    if (entry.isDirectory()) return entry.name !== "node_modules" && !entry.name.startsWith(".") && holdsEffc(path);
    return /\.([cm]?[jt]sx?|vue|svelte)$/.test(entry.name) && isFile(path) && namesEffc(readFileSync(path));
  });
}

/** The folder of the installed package that holds `file`. */
export const installedIn = (file: string): string | undefined =>
  /^.*[\\/]node_modules[\\/](@[^\\/]+[\\/])?[^\\/]+(?=[\\/])/s.exec(file)?.[0];

/** Styles, data and media hold no code, and a native addon cannot use effc. */
const INERT =
  /\.(json|node|css|s[ac]ss|less|styl|svg|png|jpe?g|gif|webp|avif|ico|woff2?|[ot]tf|mp[34]|webm|ogg|wav|txt)(\?.*)?$|\?(raw|url)$/;

export class Packages {
  readonly #namesEffc = new Map<string, boolean>();
  readonly #closures = new Map<string, string[]>();

  /** The package in `start`, and every one that it depends on. */
  withDependencies(start: string): string[] {
    if (this.#closures.has(start)) return this.#closures.get(start)!;
    const folders = new Set([start]);
    for (const folder of folders) {
      const file = join(folder, "package.json");
      const { dependencies, peerDependencies, optionalDependencies } = (isFile(file) ? readJson(file) : {}) as Manifest;
      for (const dependency of Object.keys({ ...dependencies, ...peerDependencies, ...optionalDependencies })) {
        const found = findInstalled(dependency, folder);
        if (found) folders.add(found);
      }
    }
    return this.#closures.set(start, [...folders]).get(start)!;
  }

  /** Why the code that `specifier` loads, which is `files` if those are known, might install a control handler. */
  doubtAbout(specifier: string, importer: string, files: string[]): "package" | "unresolved" | undefined {
    if (isBuiltin(specifier) || INERT.test(specifier)) return undefined;
    const folders = [findInstalled(specifier, dirname(importer)), ...files.map(installedIn)].filter(
      (found) => found !== undefined,
    );
    if (folders.length === 0) return "unresolved";
    return folders.some((folder) => this.#mayUseEffc(folder)) ? "package" : undefined;
  }

  /** Whether the package in `start`, or one that it depends on, may use effc. */
  #mayUseEffc(start: string): boolean {
    return this.withDependencies(start).some((folder) => {
      if (!this.#namesEffc.has(folder)) this.#namesEffc.set(folder, holdsEffc(folder));
      return this.#namesEffc.get(folder);
    });
  }
}
