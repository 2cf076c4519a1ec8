// Type declarations for each entry that the root package.json exports. An entry gets a .d.mts and a .d.cts, and both
// lead to one tree under dist/types/, so that a type is the same whether it was imported or required.
import { mkdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { basename, dirname, join, relative, resolve, sep } from "node:path";
import ts from "typescript";

function write(file, text) {
  mkdirSync(dirname(file), { recursive: true });
  writeFileSync(file, text);
}

/** The bundler makes a lone default export the whole of `module.exports`. */
function asCommonJs(text) {
  if (/^export (declare|\*|\{ *[^t} ])/m.test(text)) return text;
  const name = /^export default (?:function )?(\w+)/m.exec(text)?.[1];
  if (!name) return text;
  const declared = text
    .replace(/^export default function /gm, "declare function ")
    .replace(/^export default \w+;\n/m, "");
  const local = declared.replace(/^export (type )?\{.*\n/gm, "").replace(/^export (?=interface|type)/gm, "");
  return `${local}export = ${name};\n`;
}

/** `sources` maps the name of each entry to its source file. */
export function emitDeclarations(root, sources) {
  const dist = join(root, "dist");
  const { exports } = JSON.parse(readFileSync(join(root, "package.json"), "utf8"));
  const exported = new Set(JSON.stringify(exports).match(/(?<=\.\/dist\/)[\w-]+(?=\.[cm]js)/g));
  const entries = [...sources].filter(([name]) => exported.has(name));

  const { config } = ts.readConfigFile(join(root, "tsconfig.json"), ts.sys.readFile);
  const options = {
    ...ts.parseJsonConfigFileContent(config, ts.sys, root).options,
    ...{ declaration: true, emitDeclarationOnly: true, noCheck: true, noEmit: false, rootDir: root },
  };
  const program = ts.createProgram({ rootNames: entries.map(([, file]) => file), options });
  const shared = new Set();
  const placeOf = (file) => join(dist, "types", relative(join(root, "packages"), file).replace(`${sep}src${sep}`, sep));

  /** The declarations of `file`, as they read from `folder`. */
  function declare(file, folder) {
    let text = "";
    const { diagnostics } = program.emit(
      program.getSourceFile(file),
      (_name, emitted) => (text = emitted),
      undefined,
      true,
    );
    if (diagnostics.length > 0) throw new Error(ts.formatDiagnostics(diagnostics, ts.createCompilerHost(options)));
    return text.replace(
      /(from |import\(|import )"(\.[^"]*|@effc\/[^"]+|effc(?:\/[^"]+)?)"/g,
      (written, lead, specifier) => {
        const target = ts.resolveModuleName(specifier, file, options, ts.sys).resolvedModule?.resolvedFileName;
        // What does not lead to a source is an example in a comment.
        if (!target || !program.getSourceFile(target) || /\.d\.[cm]?ts$/.test(target)) return written;
        shared.add(resolve(target));
        const path = relative(folder, placeOf(target)).split(sep).join("/").replace(/\.ts$/, ".js");
        return `${lead}"${path.startsWith(".") ? path : `./${path}`}"`;
      },
    );
  }

  rmSync(join(dist, "types"), { recursive: true, force: true });
  for (const [name, file] of entries) {
    const text = declare(file, dist);
    write(join(dist, `${name}.d.mts`), text);
    write(join(dist, `${name}.d.cts`), asCommonJs(text));
  }
  for (const file of shared) {
    const folder = dirname(placeOf(file));
    write(join(folder, `${basename(file, ".ts")}.d.ts`), declare(file, folder));
  }
}
