// Programs shaped like applications, whose effects, handlers and logic are in separate modules.
import { join } from "node:path";
import { cell, checkContestants, chosen, compile, race, verdict } from "../harness/index.mjs";
import { install, VERSIONS } from "../peers/set-up.mjs";
import { GROUPS } from "./programs.mjs";

const PEERS = { Effect: "with-effect.mjs", Effection: "with-effection.mjs" };
const RIVALS = ["effc", ...Object.keys(PEERS)];
const here = (...path) => join(import.meta.dirname, ...path);
const count = (input) => input.toLocaleString("en-US");

/** The peers that are wanted and can be had. This suite runs by default, so it also has to run without a network. */
function installPeers(programs, { contestants, writeDocs }) {
  const peers = Object.keys(PEERS).filter((name) => chosen(name, contestants));
  if (peers.length === 0 || !programs.some(({ withPeers }) => withPeers)) return [];
  try {
    install();
    return peers;
  } catch (error) {
    if (writeDocs || contestants) throw error;
    console.error(`${peers.join(" and ")} are left out: ${error.message}`);
    return [];
  }
}

/** A large input has no stored result: every run must give what the baseline's first run gave. */
function time({ name, small }, large, contestants, options) {
  const [input, expected] = options.small ? small : [large];
  const shared = { export: name, args: [input], env: { NODE_ENV: "production" } };
  const entries = contestants.map((contestant) => ({ ...shared, ...contestant }));
  return { input, outcomes: race(entries, { ...options, expected, label: name }) };
}

async function runGroup({ folder }, programs, peers, options) {
  const ours = [{ name: "hand", file: here(folder, "by-hand.mjs") }];
  if (chosen("effc", options.contestants)) ours.push({ name: "effc", ...(await compile(here(folder, "main.mjs"))) });
  const everyone = [...ours, ...peers.map((name) => ({ name, file: here(folder, PEERS[name]) }))];
  const briefly = { ...options, budgetMs: options.budgetMs / 2 };
  return programs.map((program) => ({
    name: program.name,
    target: program.target,
    ...time(program, program.large, ours, options),
    peers: peers.length > 0 && program.withPeers ? time(program, program.withPeers, everyone, briefly) : undefined,
  }));
}

/** The mean is given only for a whole group, since its target is for that. */
export function groupTable({ title, programs, target }, results, { small }) {
  const judged = (ratio, limit) => (limit ? [limit, small ? "–" : verdict(ratio, limit)] : ["", ""]);
  const rows = results.map(({ name, input, target, outcomes: { hand, effc } }) => [
    name,
    count(input),
    cell(hand, "ms"),
    cell(effc),
    ...judged(effc?.ratio, target),
  ]);
  const ratios = results.flatMap(({ outcomes }) => outcomes.effc?.ratio ?? []);
  if (ratios.length === programs.length) {
    const ratio = ratios.reduce((a, b) => a * b) ** (1 / ratios.length);
    rows.push(["geometric mean", "", "", cell({ ratio }), ...judged(ratio, target)]);
  }
  return { title, columns: ["program", "input", "hand-written ms", "effc", "target", ""], rows };
}

const peersTable = (results) => ({
  title: "Beside Effect and Effection, on smaller inputs, as a multiple of hand-written JavaScript",
  columns: ["program", "input", "hand-written ms", ...RIVALS],
  rows: results
    .filter(({ peers }) => peers)
    .map(({ name, peers: { input, outcomes } }) => [
      name,
      count(input),
      cell(outcomes.hand, "ms"),
      ...RIVALS.map((each) => cell(outcomes[each])),
    ]),
  note: `Effect ${VERSIONS.effect}, Effection ${VERSIONS.effection}.`,
});

export default async function workloads(options) {
  checkContestants(options, ["hand", ...RIVALS]);
  const wanted = ({ programs }) => programs.filter(({ name }) => chosen(name, options.only));
  const peers = installPeers(GROUPS.flatMap(wanted), options);
  const results = [];
  for (const group of GROUPS.filter((each) => wanted(each).length > 0)) {
    const own = await runGroup(group, wanted(group), peers, options);
    options.report(groupTable(group, own, options));
    results.push(...own);
  }
  options.report(peersTable(results));
  return results;
}
