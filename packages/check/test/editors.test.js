import { spawn, spawnSync } from "node:child_process";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { makeProject, root, runJson } from "./support";

const files = {
  "tsconfig.json": {
    compilerOptions: {
      lib: ["es5"],
      types: [],
      allowJs: true,
      noEmit: true,
      plugins: [{ name: "effc/typescript-plugin" }],
    },
    include: ["src"],
  },
  "src/log.js": `import { effect, perform } from "effc";
export const Log = effect("Log", { log: "once" });
/** Says hello. */
export const greet = (name, done) => { perform(Log.log(name)); done(); };
`,
  "src/main.js": `import { greet, Log } from "./log.js";
greet("a", () => {});
Log.log("lost");
greet("b", () => {}); // effc-ignore unhandled
`,
};

test("tsserver shows the findings, follows unsaved edits, and shows a row on hover", async () => {
  const folder = makeProject(files);
  const file = join(folder, "src/main.js");
  const flags = ["--disableAutomaticTypingAcquisition", "--pluginProbeLocations", folder];
  const server = spawn(process.execPath, [join(root, "node_modules/typescript/lib/tsserver.js"), ...flags], {
    cwd: folder,
  });
  const lines = createInterface({ input: server.stdout })[Symbol.asyncIterator]();
  let seq = 0;
  const send = (command, args) =>
    server.stdin.write(`${JSON.stringify({ seq: ++seq, type: "request", command, arguments: args })}\n`);
  async function ask(command, args) {
    send(command, args);
    for (let line = await lines.next(); !line.done; line = await lines.next()) {
      const message = line.value.startsWith("{") && JSON.parse(line.value);
      if (message.request_seq === seq) return message.body;
    }
    throw new Error("tsserver has ended");
  }
  const findings = async () =>
    (await ask("semanticDiagnosticsSync", { file })).filter(({ source }) => source === "effc");
  try {
    send("open", { file });
    expect(await findings()).toMatchObject([
      {
        start: { line: 2, offset: 1 },
        category: "error",
        text: expect.stringMatching(/^unhandled: Log\.log/),
        relatedInformation: [{ message: "calls greet" }, { message: "performs Log.log", span: { start: { line: 4 } } }],
      },
      { start: { line: 3 }, category: "warning" },
    ]);
    const hover = await ask("quickinfo", { file, line: 2, offset: 2 });
    expect(hover.documentation).toBe("Says hello.\n\neffc: performs Log.log, ...done");
    send("change", { file, line: 2, offset: 1, endLine: 4, endOffset: 1, insertString: "" });
    expect(await findings()).toEqual([]);
  } finally {
    server.kill();
  }
});

test("ESLint gives the findings of the command, follows unsaved text, and checks a block of Markdown", () => {
  const folder = makeProject(
    {
      ...files,
      "src/guide.md": 'import { greet } from "./log.js";\ngreet("a", () => {});',
      "eslint.config.js": `import effc from "effc/eslint";
      const processor = { preprocess: (text) => [{ text, filename: "0.js" }], postprocess: (lists) => lists.flat() };
      export default [effc.configs.recommended, { files: ["**/*.md"], processor }];`,
      "lint.js": `import { ESLint } from "eslint";
      const eslint = new ESLint();
      const edited = await eslint.lintText('import "./log.js";', { filePath: "src/main.js" });
      const all = [edited, await eslint.lintFiles("src/*.js"), await eslint.lintFiles("src/guide.md")];
      console.log(JSON.stringify(all.map((results) => results.flatMap((one) => one.messages))));`,
    },
    ["effc", "typescript", "eslint"],
  );
  const { stdout, stderr } = spawnSync(process.execPath, ["lint.js"], { cwd: folder, encoding: "utf8" });
  expect(stderr).toBe("");
  const [edited, saved, block] = JSON.parse(stdout);
  const { findings } = runJson(folder);
  expect(edited).toEqual([]);
  expect(block).toMatchObject([{ line: 2, ruleId: "effc/check" }]);
  expect(findings).toHaveLength(2);
  expect(saved).toMatchObject(
    findings.map(({ line, column, endColumn, severity, code, message }) => ({
      line,
      column,
      endColumn,
      severity: severity === "error" ? 2 : 1,
      message: expect.stringContaining(`${code}: ${message}`),
    })),
  );
});
