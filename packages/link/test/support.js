import { readFileSync } from "node:fs";
import { transform } from "@effc/driver";
import { graphOfFiles, link } from "@effc/link";
import { sandbox } from "../../project/test/sandbox.js";

/** Links the program that starts at the first of `files`. Packages are read only with `packages`. */
export function linkFrom(files, { packages = false, isLibrary = false } = {}) {
  const { path } = sandbox(files, { installed: false });
  const entry = path(Object.keys(files)[0]);
  const follows = (file) => /\.[cm]?[jt]sx?$/.test(file) && (packages || !file.includes("node_modules"));
  const graph = graphOfFiles(new Map([[entry, readFileSync(entry)]]), follows);
  const linked = link({ ...graph, entries: isLibrary ? [entry] : [] });

  function compiled(name, more) {
    const plan = linked.planOf(path(name));
    const options = {
      filename: path(name),
      backend: "cps",
      optimise: false,
      lower: false,
      ownsJsx: true,
      plan,
      ...more,
    };
    return plan === "none" ? files[name] : transform(files[name], options).code;
  }
  const twinsIn = (name) => linked.report().twins.flatMap(({ place }) => (place.file === path(name) ? place.text : []));
  return { ...linked, compiled, twinsIn, path };
}
