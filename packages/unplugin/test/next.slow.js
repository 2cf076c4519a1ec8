// `npm run test:next`: installs Next.js and effc's tarball in a copy of the example, and builds it.
import { checkout, sandbox } from "../../project/test/sandbox.js";

const project = sandbox({}, { installed: false });

beforeAll(async () => {
  project.copyExample("next");
  const [{ filename }] = JSON.parse(await project.output("npm", ["pack", "--json", "--ignore-scripts", checkout]));
  await project.output("npm", ["pkg", "set", `dependencies.effc=file:${filename}`]);
  await project.output("npm", ["install"]);
}, 600_000);

describe.each(["build", "build:webpack"])("npm run %s", (script) => {
  test.each(["cps", "generator"])(
    "renders server and client components on the %s backend",
    async (backend) => {
      project.write({ "effc.config.json": { backend } });
      await project.output("npm", ["run", script], { env: { NEXT_TELEMETRY_DISABLED: "1" } });
      const page = project.read(".next/server/app/index.html");
      expect(page).toContain("<p>server: 1 2 3 4</p>");
      expect(page).toContain("<button>client: 1 2</button>");
    },
    600_000,
  );
});
