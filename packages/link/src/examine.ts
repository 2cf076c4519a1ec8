import { isStackOverflow, type Parsed, parseFile, type ParseOptions, SourceError } from "@effc/driver";

/** What `read` makes of a file, or `undefined` if it cannot be parsed. Compiling the file will say what is wrong. */
export function examine<T>(code: string | Uint8Array, options: ParseOptions, read: (file: Parsed) => T): T | undefined {
  try {
    return read(parseFile(code, options));
  } catch (error) {
    if (error instanceof SourceError || isStackOverflow(error)) return undefined;
    throw error;
  }
}
