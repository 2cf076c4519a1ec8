// The same two routes as plain async code, on Effect and on effc: requests served, and the heap as they add up.
import { fork } from "node:child_process";
import { once } from "node:events";
import { join } from "node:path";
import { checkContestants, chosen, compile, formatNumber, median, progress, verdict } from "../harness/index.mjs";
import { install, VERSIONS } from "../peers/set-up.mjs";
import { CONNECTIONS, load, SCRIPTS } from "./load.mjs";

const here = (name) => join(import.meta.dirname, name);
const FILES = { plain: "plain.mjs", Effect: "effect.mjs", effc: "effc.mjs", "effc-async": "effc-async.mjs" };
const ROUTES = ["read", "place"];
const LEAST_SHARE = 0.9;
const TARGETS = [`${LEAST_SHARE} of plain`, "above Effect"];
const MOST_BYTES_EACH = 1;

const isOurs = (name) => name.startsWith("effc");
const count = (value) => value.toLocaleString("en-US");

async function start(name) {
  const { file, error } = isOurs(name) ? await compile(here(FILES[name])) : { file: here(FILES[name]) };
  if (error) throw new Error(`${name} ${error}`);
  const env = { ...process.env, NODE_ENV: "production" };
  const child = fork(here("child.mjs"), [file], { env, execArgv: ["--expose-gc"], stdio: ["ignore", 2, 2, "ipc"] });
  const ended = once(child, "exit").then(([code]) => Promise.reject(new Error(`${name} ended with code ${code}`)));
  const reply = async () => (await Promise.race([once(child, "message"), ended]))[0];
  const { port } = await reply();
  const ask = (question) => (child.send(question), reply());
  return { name, port, ask, stop: () => child.connected && child.disconnect() };
}

async function withServers(names, body) {
  const servers = [];
  try {
    for (const name of names) servers.push(await start(name));
    return await body(servers);
  } finally {
    for (const server of servers) server.stop();
    progress("");
  }
}

async function measure(server, route, requests) {
  const before = await server.ask("cpu");
  const began = performance.now();
  await load(server.port, SCRIPTS[route], requests);
  const seconds = (performance.now() - began) / 1000;
  const after = await server.ask("cpu");
  return { wall: requests / seconds, cpu: requests / (after.cpuSeconds - before.cpuSeconds) };
}

/** For each route and server, its rates in each round. */
async function rates(servers, routes, { runs, small }) {
  const requests = small ? 200 : 10_000;
  const noRounds = () => Object.fromEntries(servers.map(({ name }) => [name, []]));
  const rounds = Object.fromEntries(routes.map((route) => [route, noRounds()]));
  for (const server of servers) await load(server.port, SCRIPTS.both, 3 * requests);
  for (let round = 0; round < runs; round++) {
    for (const route of routes) {
      for (const server of round % 2 === 0 ? servers : servers.toReversed()) {
        progress(`${route} ${server.name}, round ${round + 1}`);
        rounds[route][server.name].push(await measure(server, route, requests));
      }
    }
  }
  return rounds;
}

function rateRows(route, byName, clock) {
  const share = (name, rival, by) =>
    byName[rival] && median(byName[name].map((rate, i) => rate[by] / byName[rival][i][by]));
  return Object.entries(byName).map(([name, rounds]) => {
    const figures = ["wall", "cpu"].flatMap((by) => [median(rounds.map((rate) => rate[by])), share(name, "plain", by)]);
    const ofEffect = share(name, "Effect", clock);
    const targets = isOurs(name)
      ? [verdict(LEAST_SHARE, share(name, "plain", clock)), ofEffect ? verdict(1, ofEffect) : "–"]
      : ["", ""];
    return [route, name, ...figures.map(formatNumber), ...targets];
  });
}

/** The heap after each tenth of the requests. */
async function heaps(server, requests) {
  const sizes = [];
  for (let tenth = 1; tenth <= 10; tenth++) {
    progress(`heap ${server.name}, ${tenth} of 10`);
    await load(server.port, SCRIPTS.both, Math.ceil(requests / 10));
    sizes.push((await server.ask("heap")).heap);
  }
  return sizes;
}

function heapRow(name, sizes, requests) {
  const each = (sizes[9] - sizes[1]) / (0.8 * requests);
  const megabytes = [sizes[1], sizes[4], sizes[9]].map((size) => (size / 1e6).toFixed(2));
  return [name, count(requests), ...megabytes, each.toFixed(2), verdict(each, MOST_BYTES_EACH)];
}

export default async function server(options) {
  checkContestants(options, Object.keys(FILES));
  const names = Object.keys(FILES).filter((name) => name === "plain" || chosen(name, options.contestants));
  const routes = ROUTES.filter((route) => chosen(route, options.only));
  const data = { rates: {}, heaps: {} };

  if (routes.length > 0) {
    if (names.includes("Effect")) install();
    data.rates = await withServers(names, (servers) => rates(servers, routes, options));
  }
  options.report({
    title: "Requests served",
    columns: ["route", "server", "a second", "of plain", "a CPU second", "of plain", ...TARGETS],
    rows: Object.entries(data.rates).flatMap(([route, byName]) => rateRows(route, byName, options.clock)),
    note:
      `More is better. The targets are judged by ${options.clock === "cpu" ? "CPU time" : "the clock"}. ` +
      `${CONNECTIONS} connections, Effect ${VERSIONS.effect}.`,
  });

  const requests = options.requests ?? (options.small ? 500 : 1_000_000);
  for (const name of chosen("heap", options.only) ? names.filter(isOurs) : [])
    data.heaps[name] = await withServers([name], ([one]) => heaps(one, requests));
  options.report({
    title: "Heap of the server, in MB after a full collection",
    columns: ["server", "requests", "at 20%", "at 50%", "at the end", "bytes a request", `at most ${MOST_BYTES_EACH}`],
    rows: Object.entries(data.heaps).map(([name, sizes]) => heapRow(name, sizes, requests)),
  });
  return data;
}
