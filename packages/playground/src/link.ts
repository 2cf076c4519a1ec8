// The shareable link: `#v=1&backend=auto&optimise=1&code=<the source, deflated, in base64url>`.
// A fragment is never sent to the server.
import type { Backend } from "@effc/compiler";

export interface Program {
  source: string;
  backend: Backend;
  optimise: boolean;
}

const VERSION = "1";
const MAX_BYTES = 1_000_000;
const DAMAGED = "This link is damaged. It may have been cut short when it was copied.";

async function pipe(bytes: Uint8Array<ArrayBuffer>, through: CompressionStream | DecompressionStream): Promise<Uint8Array> {
  const reader = new Blob([bytes]).stream().pipeThrough(through).getReader();
  const output: number[] = [];
  for (let chunk = await reader.read(); !chunk.done; chunk = await reader.read()) {
    for (const byte of chunk.value) output.push(byte);
    if (output.length > MAX_BYTES) throw new RangeError("The program is too large for a link.");
  }
  return Uint8Array.from(output);
}

export async function toFragment({ source, backend, optimise }: Program): Promise<string> {
  const bytes = new TextEncoder().encode(source);
  if (bytes.length > MAX_BYTES) throw new RangeError("The program is too large for a link.");
  const packed = await pipe(bytes, new CompressionStream("deflate"));
  const base64 = btoa(Array.from(packed, (byte) => String.fromCharCode(byte)).join(""));
  const code = base64.replaceAll("+", "-").replaceAll("/", "_").replaceAll("=", "");
  return `#${new URLSearchParams({ v: VERSION, backend, optimise: optimise ? "1" : "0", code })}`;
}

/** Mail and chat programs may escape a whole fragment, even twice. Ours have no `%` of their own. */
function unescaped(fragment: string): string {
  const once = fragment.replace(/%([0-7][\da-f])/gi, (_, code: string) => String.fromCharCode(parseInt(code, 16)));
  return once === fragment ? fragment.replaceAll("&amp;", "&") : unescaped(once);
}

async function unpack(code: string): Promise<string> {
  try {
    const binary = atob(code.replaceAll("-", "+").replaceAll("_", "/"));
    const bytes = await pipe(Uint8Array.from(binary, (char) => char.charCodeAt(0)), new DecompressionStream("deflate"));
    return new TextDecoder().decode(bytes);
  } catch (cause) {
    throw new Error(DAMAGED, { cause });
  }
}

export interface Link {
  program: Program;
  /** For the reader: a sentence on each setting that could not be followed. */
  warnings: string[];
}

/** `undefined` when the fragment holds no program. Throws, with a message for the reader, when it is unreadable. */
export async function fromFragment(fragment: string): Promise<Link | undefined> {
  const fields = new URLSearchParams(unescaped(fragment).replace(/^#+/, ""));
  if (!fields.has("v") && !fields.has("code")) return undefined;
  if (!fields.has("v")) throw new Error(DAMAGED);
  if (fields.get("v") !== VERSION) throw new Error("This link was made by another version of the playground.");
  const warnings: string[] = [];
  const setting = <T extends string>(name: string, usual: T, ...others: T[]): T => {
    const value = (fields.get(name) ?? usual) as T;
    if (value === usual || others.includes(value)) return value;
    warnings.push(`The link has ${name}=${value}, which this playground does not know, so it uses ${name}=${usual}.`);
    return usual;
  };
  const backend = setting<Backend>("backend", "auto", "cps", "generator");
  const optimise = setting("optimise", "1", "0") === "1";
  return { program: { source: await unpack(fields.get("code") ?? ""), backend, optimise }, warnings };
}
