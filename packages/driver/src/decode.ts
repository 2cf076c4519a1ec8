// Bytes to text: the one place that knows about encodings.
import { SourceError, type Problem } from "./errors";
import { LIMITS, tooLarge } from "./limits";

export interface Decoded {
  text: string;
  /** The bytes were not UTF-8, so Node cannot run them as they are. */
  recoded: boolean;
  /** Some bytes were no character at all, and stand as U+FFFD in `text`. */
  damaged: boolean;
}

export const badEncoding = (reason: string): Problem => ({
  code: "EFFC_ENCODING",
  reason,
  wayOut: "Save the file as UTF-8.",
});

/** By the byte-order mark or, since a program opens with ASCII, by where the zero bytes are. */
function encodingOf([a, b, c, d]: Uint8Array): string {
  if (c === 0 && d === 0 && ((a === 0xff && b === 0xfe) || b === 0)) return "utf-32";
  if (a === 0 && b === 0) return "utf-32";
  if ((a === 0xff && b === 0xfe) || (a !== 0 && b === 0)) return "utf-16le";
  if ((a === 0xfe && b === 0xff) || (a === 0 && b !== undefined)) return "utf-16be";
  return "utf-8";
}

export function decode(source: string | Uint8Array, filename: string): Decoded {
  if (source.length > LIMITS.size) throw new SourceError(tooLarge(source.length), filename);
  if (typeof source === "string") return { text: source, recoded: false, damaged: false };
  const encoding = encodingOf(source);
  if (encoding === "utf-32") throw new SourceError(badEncoding("The file is UTF-32, or is not text."), filename);
  const recoded = encoding !== "utf-8";
  // A UTF-8 mark stays in the text, so that a file with nothing to translate comes back as it was.
  const read = (fatal: boolean) => new TextDecoder(encoding, { fatal, ignoreBOM: !recoded }).decode(source);
  try {
    return { text: read(true), recoded, damaged: false };
  } catch {
    return { text: read(false), recoded, damaged: true };
  }
}
