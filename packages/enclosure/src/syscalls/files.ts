// `fs`, in its three styles and its streams.
import { asRoot, calls } from "../call";
import { tied } from "../carry";
import { isLentPath } from "../lending/files";
import type { Rule } from "../policy";
import { apply, builtin, type Dictionary, type Fn, getPrototypeOf, isObject, replace } from "../values";
import { allows, gate, type Gate } from "./gate";
import { forgetListings, linkedFrom, noteListing, realLocation } from "./paths";

type Kind = "fs:read" | "fs:write";
type Needs = (args: unknown[]) => Rule[];
const READ = "fs:read";
const WRITE = "fs:write";

/** The path of each FileHandle that an enclosure has opened. */
const handles = new WeakMap<object, string>();
/** The path of each descriptor that an enclosure has opened and not closed. */
const descriptors = new Map<number, string>();

/** What using `args[index]`, a path or an open file, needs. A file that the host opened could be any file. */
function place(args: unknown[], index: number, kind: Kind, follow = true): Rule[] {
  let given = args[index];
  if (kind === WRITE) forgetListings();
  if (typeof given === "number") return [{ kind, target: descriptors.get(given) }];
  if (isObject(given) && handles.has(given)) return [{ kind, target: handles.get(given) }];
  if (ArrayBuffer.isView(given)) {
    const bytes = (args[index] = Buffer.copyBytesFrom(given as Uint8Array));
    given = bytes.toString();
    if (!bytes.equals(Buffer.from(given as string))) return [{ kind }];
  } else if (isObject(given)) {
    if (!("href" in given)) return [{ kind }];
    given = args[index] = builtin<typeof import("node:url")>("url").fileURLToPath(given as URL);
  }
  // Node refuses anything else by itself.
  return typeof given === "string" ? [{ kind, target: realLocation(given, follow) }] : [];
}

/** A plain copy of the options, whose getters could otherwise tell Node another story. */
function optionsAt(args: unknown[], index: number): Dictionary {
  const given = args[index];
  if (typeof given !== "object" || given === null) return {};
  const copy: Dictionary = {};
  for (const key in given) copy[key] = (given as Dictionary)[key];
  return (args[index] = copy);
}

function kindsOf(flags: unknown): Kind[] {
  if (typeof flags === "string") return flags.includes("+") ? [WRITE, READ] : flags.includes("r") ? [READ] : [WRITE];
  if (typeof flags !== "number") return [READ];
  const { O_WRONLY, O_RDWR, O_CREAT, O_TRUNC, O_APPEND } = builtin<typeof import("node:fs")>("fs").constants;
  if (flags & O_WRONLY && !(flags & O_RDWR)) return [WRITE];
  return flags & (O_RDWR | O_CREAT | O_TRUNC | O_APPEND) ? [WRITE, READ] : [READ];
}

const isOutput = (fd: unknown): boolean => fd === 1 || fd === 2;

const on =
  (kind: Kind, follow = true): Needs =>
  (args) =>
    place(args, 0, kind, follow);
const writing: Needs = (args) => (isOutput(args[0]) ? [] : place(args, 0, WRITE));

/** Whoever may write a file may ask whether it is there. */
const looking =
  (follow: boolean): Needs =>
  (args) =>
    place(args, 0, READ, follow).map((need): Rule =>
      !allows(need) && allows({ ...need, kind: WRITE }) ? { ...need, kind: WRITE } : need,
    );

const opening =
  (kind: Kind, index: number, key: string): Needs =>
  (args) => {
    const options = optionsAt(args, index);
    const kinds = new Set([kind, ...(options[key] ? kindsOf(options[key]) : [])]);
    const file = key === "flags" && options.fd != null ? [options.fd] : args;
    return kind === WRITE && isOutput(file[0]) ? [] : [...kinds].flatMap((each) => place(file, 0, each));
  };

/** A recursive listing goes through links with no call that could be checked. */
const listing: Needs = (args) => {
  const needs = place(args, 0, READ);
  const folder = optionsAt(args, 1).recursive ? needs[0]?.target : undefined;
  return folder ? [...needs, ...[...linkedFrom(folder)].map((target): Rule => ({ kind: READ, target }))] : needs;
};

/** Whoever opened a file may ask about it and close it, however it was opened. */
const ownDescriptor: Needs = ([fd]) => (descriptors.has(fd as number) ? [] : [{ kind: WRITE }]);

const NEEDS: Record<string, Needs> = {
  ...Object.fromEntries(
    [
      ["statfs read readv watchFile unwatchFile openAsBlob", on(READ)],
      ["access exists realpath", looking(true)],
      ["lstat readlink", looking(false)],
      ["readdir opendir watch", listing],
      ["mkdir chmod chown utimes truncate fchmod fchown futimes ftruncate", on(WRITE)],
      ["rm rmdir unlink lchmod lchown lutimes", on(WRITE, false)],
      ["write writev", writing],
      ["close fsync fdatasync", ownDescriptor],
    ].flatMap(([names, needs]) => (names as string).split(" ").map((name) => [name, needs as Needs])),
  ),
  stat: (args) => looking(true)(args).filter(({ target }) => !isLentPath(target)),
  fstat: (args) => (isOutput(args[0]) || descriptors.has(args[0] as number) ? [] : [{ kind: READ }]),
  open: (args) => kindsOf(args[1]).flatMap((kind) => place(args, 0, kind)),
  readFile: opening(READ, 1, "flag"),
  writeFile: opening(WRITE, 2, "flag"),
  appendFile: opening(WRITE, 2, "flag"),
  createReadStream: opening(READ, 1, "flags"),
  createWriteStream: opening(WRITE, 1, "flags"),
  mkdtemp(args) {
    const [need] = place(args, 0, WRITE, false);
    // The prefix is only the start of a name.
    return need?.target ? place([`${String(args[0])}X/..`], 0, WRITE) : [{ kind: WRITE }];
  },
  copyFile: (args) => [...place(args, 0, READ), ...place(args, 1, WRITE)],
  cp: (args) => [...place(args, 0, READ), ...place(args, 1, WRITE)],
  link: (args) => [...place(args, 1, WRITE, false), ...place(args, 0, READ), ...place(args, 0, WRITE)],
  rename(args) {
    const needs = [...place(args, 0, WRITE, false), ...place(args, 1, WRITE, false)];
    // Moving a file to where it can be read is a way of reading it.
    return place(args, 1, READ, false).some(allows) ? [...needs, ...place(args, 0, READ, false)] : needs;
  },
  symlink(args) {
    const needs = place(args, 1, WRITE, false);
    const link = needs[0]?.target;
    if (!link || place(args, 0, WRITE).length === 0) return [{ kind: WRITE }];
    // The host may write through the link later.
    const { dirname } = builtin<typeof import("node:path")>("path");
    return [...needs, { kind: WRITE, target: realLocation(String(args[0]), true, dirname(link)) }];
  },
};

const encodingOf = (options: unknown): BufferEncoding | undefined =>
  ((typeof options === "string" ? options : (options as Dictionary | undefined)?.encoding) ??
    undefined) as BufferEncoding;

/** A handler may answer a read with text or with bytes, whichever the caller wanted. */
function contents(answer: unknown, args: unknown[]): unknown {
  if (typeof answer !== "string" && !(answer instanceof Uint8Array)) return answer;
  const encoding = encodingOf(args[1]);
  return encoding ? Buffer.from(answer).toString(encoding) : Buffer.from(answer);
}

const SHAPES: Record<string, Gate["shape"]> = {
  readFile: contents,
  createReadStream(answer, args) {
    if (typeof answer !== "string" && !(answer instanceof Uint8Array)) return answer;
    const options = { objectMode: false, encoding: encodingOf(args[1]) };
    return builtin<typeof import("node:stream")>("stream").Readable.from([Buffer.from(answer)], options);
  },
};

/** It fails after a turn of the event loop, as one does whose file cannot be opened. */
const failed = (Class: "Readable" | "Writable") => (error: Error) =>
  new (builtin<typeof import("node:stream")>("stream")[Class])({ construct: (done) => setImmediate(done, error) });

const FAILURES: Record<string, Gate["fail"]> = {
  createReadStream: failed("Readable"),
  createWriteStream: failed("Writable"),
};

let handlesAreGated = false;

function keepHandle(handle: object, path: string): object {
  handles.set(handle, path);
  if (handlesAreGated) return handle;
  handlesAreGated = true;
  // The kernel allows these even on a file that is open only for reading.
  for (const name of ["chmod", "chown", "utimes"]) {
    gate(getPrototypeOf(handle)!, name, {
      name: `fs.f${name}`,
      style: "promise",
      needs: (_, self) => place([self], 0, WRITE),
    });
  }
  return handle;
}

const opener =
  (style: Gate["style"]): Gate["run"] =>
  (original, self, args, [need]) => {
    const path = need?.target;
    const keep = (fd: unknown): unknown => (typeof fd === "number" && descriptors.set(fd, path!), fd);
    if (style === "promise")
      return (apply(original, self, args) as Promise<object>).then((handle) => keepHandle(handle, path!));
    const callback = args.at(-1) as Fn;
    if (!style || typeof callback !== "function") return keep(apply(original, self, args));
    return apply(original, self, [...args.slice(0, -1), (error: unknown, fd: unknown) => callback(error, keep(fd))]);
  };

/** Removing a folder lists it, which takes no right to read. It follows no link, so Node may do it unchecked. */
const remover: Gate["run"] = (original, self, args) => {
  const plain = (entries: Dictionary): Dictionary =>
    Object.fromEntries(Object.entries(entries).filter(([, value]) => !isObject(value)));
  if (typeof args[0] !== "string" || !isObject(args[1]) || typeof args[1] === "function")
    return apply(original, self, args);
  const safe = [args[0], plain(optionsAt(args, 1)), ...(typeof args[2] === "function" ? [tied(args[2] as Fn)] : [])];
  return asRoot(() => apply(original, undefined, safe));
};

const lister: Gate["run"] = (original, self, args, [need]) => {
  const { withFileTypes, recursive, encoding } = optionsAt(args, 1);
  const entries = apply(original, self, args);
  const isSimple = withFileTypes && !recursive && encoding === undefined && typeof args[0] === "string";
  if (isSimple && Array.isArray(entries)) noteListing(args[0] as string, need.target!, entries);
  return entries;
};

const WITHOUT_CALLBACK = new Set([
  "watch",
  "watchFile",
  "unwatchFile",
  "createReadStream",
  "createWriteStream",
  "openAsBlob",
]);

/** Gates each function that is classified, and gives their names. `isLoader` tells Node's own reading of a module. */
export function gateFiles(isLoader: (top: Fn) => boolean): string[] {
  const fs = builtin("fs");
  const promises = builtin("fs/promises");
  // A number is used again once it is closed, by whomever.
  for (const key of ["close", "closeSync"]) {
    replace(
      fs,
      key,
      (close) =>
        (...args: unknown[]) => (descriptors.delete(args[0] as number), close(...args)),
    );
  }
  const describe = (name: string, style: Gate["style"]): Gate => ({
    name: `fs.${name}`,
    needs: NEEDS[name],
    style: WITHOUT_CALLBACK.has(name) ? undefined : style,
    shape: SHAPES[name],
    fail: FAILURES[name],
    run: { open: opener(style), rm: remover, rmdir: remover, readdir: lister }[name],
  });
  gate(fs.realpath as object, "native", describe("realpath", "callback"));
  gate(fs.realpathSync as object, "native", describe("realpath", undefined));
  const readModule = promises.readFile as Fn;
  for (const name of Object.keys(NEEDS)) {
    gate(fs, name, describe(name, "callback"));
    gate(fs, `${name}Sync`, describe(name, undefined));
    gate(promises, name, describe(name, "promise"));
  }
  replace(promises, "readFile", (gated) => {
    const readFile = (...args: unknown[]): unknown =>
      (calls().length > 0 && isLoader(readFile) ? readModule : gated)(...args);
    return readFile;
  });
  return Object.keys(NEEDS).flatMap((name) => [name, `${name}Sync`]);
}
