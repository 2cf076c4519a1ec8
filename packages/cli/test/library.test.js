import { sandbox } from "../../project/test/sandbox.js";

test.concurrent.each([
  ["cps", "generator"],
  ["generator", "cps"],
])(
  "a library compiled with %s serves an application compiled with %s, and one that is not compiled",
  async (own, other) => {
    const project = sandbox({
      "plain.mjs": `import { handle } from "effc"; import { leaves, walk, Visit } from "trees";
      console.log(leaves([1, [2, 3]]).join());
      handle(Visit, () => walk([4]), { leaf: console.log });`,
      "control.mjs": `import { handle } from "effc"; import { walk, Visit } from "trees";
      console.log(handle(Visit, () => (walk([1, [2, 3]]), ""), { leaf: { control: (resume, n) => resume() + n } }));`,
    });
    project.copyExample("library", "node_modules/trees");
    await project.effc(["transform", "src", "--out-dir", "dist", "--backend", own], { cwd: "node_modules/trees" });
    expect(await project.node(["plain.mjs"])).toBe("1,2,3\n4\n");
    await project.effc(["transform", "control.mjs", "-o", "out.mjs", "--backend", other, "--whole-program"]);
    expect(await project.node(["out.mjs"])).toBe("321\n");
  },
);
