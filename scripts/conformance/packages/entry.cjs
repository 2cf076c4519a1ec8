// Runs the workload that EFFC_WORKLOAD names. It is compiled along with the packages.
const { createHash } = require("node:crypto");
const { effect, handle, perform } = require("effc");

const workload = require(`./workloads/${process.env.EFFC_WORKLOAD}.cjs`);
const Visit = effect("Visit", { visit: "once" });
const suspend = (value) => perform(Visit.visit(value));

function repeat(rounds, visit) {
  let result;
  let visits = 0;
  for (let round = 0; round < rounds; round++) result = workload((value) => (visits++, visit(value)));
  return { result, visits };
}

const digest = ({ result, visits }) => ({ visits, hash: createHash("sha256").update(JSON.stringify(result)).digest("hex") });

/** The continuation leaves the handler, so no optimisation can avoid the capture. */
function underControl(body) {
  let step = handle(Visit, () => suspend(body()), {
    visit: { control: (resume, value) => ({ resume, value }) },
    return: (value) => ({ value }),
  });
  while (step.resume) step = step.resume(step.value);
  return step.value;
}

exports.direct = (rounds) => digest(repeat(rounds, (value) => value));
exports.handled = (rounds) => digest(underControl(() => repeat(rounds, (value) => value)));
exports.suspended = (rounds) => digest(underControl(() => repeat(rounds, suspend)));
exports.loaded = () => Object.keys(require.cache);
