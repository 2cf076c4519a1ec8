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

/** `undefined` when the fragment holds no program. Throws, with a message for the reader, when it is unreadable. */
export async function fromFragment(fragment: string): Promise<Program | undefined> {
  const fields = new URLSearchParams(fragment.replace(/^#/, ""));
  if (!fields.has("v")) return undefined;
  if (fields.get("v") !== VERSION) throw new Error("This link was made by another version of the playground.");
  try {
    const binary = atob((fields.get("code") ?? "").replaceAll("-", "+").replaceAll("_", "/"));
    const bytes = await pipe(Uint8Array.from(binary, (char) => char.charCodeAt(0)), new DecompressionStream("deflate"));
    const backend = fields.get("backend");
    return {
      source: new TextDecoder().decode(bytes),
      backend: backend === "cps" || backend === "generator" ? backend : "auto",
      optimise: fields.get("optimise") !== "0",
    };
  } catch (cause) {
    throw new Error("This link is damaged. It may have been cut short when it was copied.", { cause });
  }
}
