// Where a path leads, found the way the kernel does: a `..` after a link starts from the link's target.
import type { Dirent } from "node:fs";
import { clock } from "../membrane/mirror";
import { builtin, nodeProcess } from "../values";

type Fs = typeof import("node:fs");
export const path = nodeProcess && builtin<typeof import("node:path")>("path");

// Taken before they are gated.
const { lstatSync, readlinkSync, readdirSync, realpathSync } = nodeProcess ? builtin<Fs>("fs") : ({} as Fs);
const realpath = realpathSync?.native;
const cwd = nodeProcess?.cwd;
const MAX_LINKS = 64;

function linkTarget(file: string): string | undefined {
  try {
    return lstatSync(file, { throwIfNoEntry: false })?.isSymbolicLink() ? readlinkSync(file) : undefined;
  } catch {
    return undefined; // A file in the place of a folder: the syscall itself will fail.
  }
}

const partsOf = (file: string): string[] =>
  file.slice(path!.parse(file).root.length).split(path!.sep === "/" ? "/" : /[\\/]/);

/** For a path that does not exist yet, or whose last link is not to be followed. */
function stepThrough(file: string, followLast: boolean): string {
  const { dirname, isAbsolute, join, parse } = path!;
  let at = parse(file).root;
  let links = 0;
  for (const ahead = partsOf(file); ahead.length > 0;) {
    const part = ahead.shift()!;
    const next = part === ".." ? dirname(at) : join(at, part);
    const target = (followLast || ahead.length > 0) && links < MAX_LINKS ? linkTarget(next) : undefined;
    if (target === undefined) at = next;
    else {
      links++;
      if (isAbsolute(target)) at = parse(target).root;
      ahead.unshift(...partsOf(target));
    }
  }
  return at;
}

export const currentFolder = (): string => cwd?.() ?? "/";

/** `resolve` would cancel `link/..` before the link is followed; Windows does just that. */
const absoluteOf = (file: string, base?: string): string =>
  path!.sep !== "/"
    ? path!.resolve(base ?? "", file)
    : file.startsWith("/")
      ? file
      : `${base ?? currentFolder()}/${file}`;

/**
 * Folders that a listing has just shown to be no links, so that a walk does not pay for each one twice. They are
 * forgotten at the next write, and as soon as any other code has run.
 */
const listed = { epoch: -1, folders: new Map<string, string>() };

export const forgetListings = (): void => listed.folders.clear();

export function noteListing(folder: string, real: string, entries: Dirent[]): void {
  if (listed.epoch !== clock.epoch) forgetListings();
  listed.epoch = clock.epoch;
  const absolute = absoluteOf(folder);
  for (const entry of entries) {
    if (entry.isDirectory())
      listed.folders.set(
        absolute + path!.sep + entry.name,
        (real.endsWith(path!.sep) ? real : real + path!.sep) + entry.name,
      );
  }
}

export function realLocation(file: string, followLast = true, base?: string): string {
  if (!path) return file;
  const absolute = absoluteOf(file, base);
  const known = listed.epoch === clock.epoch ? listed.folders.get(absolute) : undefined;
  if (known !== undefined) return known;
  try {
    if (followLast) return realpath(absolute);
  } catch {
    // Part of it does not exist.
  }
  return stepThrough(absolute, followLast);
}

export function isInside(folder: string, file: string): boolean {
  const separator = path?.sep ?? "/";
  return file === folder || file.startsWith(folder.endsWith(separator) ? folder : folder + separator);
}

/** Where the links under `folder` lead, for a syscall that walks through them unseen. */
export function linkedFrom(folder: string, found = new Set<string>()): Set<string> {
  try {
    for (const entry of readdirSync(folder, { withFileTypes: true })) {
      const file = realLocation(path!.join(folder, entry.name));
      if (entry.isDirectory()) linkedFrom(file, found);
      else if (entry.isSymbolicLink() && !found.has(file)) linkedFrom(file, found.add(file));
    }
  } catch {
    // Not a folder.
  }
  return found;
}
