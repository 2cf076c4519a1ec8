// `small` is [input, result], and `large` the input that is timed. `withPeers` is the input beside Effect and
// Effection, for a program that they can express. A `target` is the most that effc may take, in hand-written times; a
// group's is for the geometric mean.
const TEN = [
  { name: "services", small: [2000, 12380423], large: 10_000_000, withPeers: 500_000, target: 2.2 },
  { name: "requests", small: [2000, 12394423], large: 3_000_000, withPeers: 100_000, target: 5 },
  { name: "validation", small: [2000, 8290], large: 2_000_000, withPeers: 200_000, target: 2 },
  { name: "counter", small: [1100, 63433], large: 500_000, withPeers: 50_000, target: 1.6 },
  { name: "queens", small: [6, 4], large: 11, target: 4 },
  { name: "search", small: [7, 40], large: 11, target: 4 },
  { name: "walk", small: [8, 502], large: 22, withPeers: 17, target: 3 },
  { name: "entities", small: [20, 14600], large: 4000, withPeers: 300, target: 1.5 },
  { name: "waiting", small: [2000, 252160], large: 1_000_000, withPeers: 200_000, target: 1.3 },
  { name: "parsing", small: [5, 6020], large: 5000, withPeers: 300, target: 6 },
];

const FURTHER = [
  { name: "interpreter", small: [50, 925863744], large: 100_000, withPeers: 3000 },
  { name: "layers", small: [2000, 1459992916], large: 5_000_000, withPeers: 300_000 },
  { name: "scheduler", small: [50, 1627318532], large: 50_000, withPeers: 5000 },
  { name: "descent", small: [500, -1032639819], large: 500_000, withPeers: 50_000 },
  { name: "pipeline", small: [2000, -626455180], large: 5_000_000, withPeers: 2_000_000 },
  { name: "workers", small: [2000, 253992], large: 1_000_000, withPeers: 200_000 },
  { name: "fanout", small: [500, 1327557352], large: 300_000, withPeers: 10_000 },
  { name: "resources", small: [2000, -945380222], large: 5_000_000, withPeers: 30_000 },
];

const titled = (what) => `${what}, as a multiple of hand-written JavaScript`;

export const GROUPS = [
  { title: titled("Ten workloads"), folder: "ten", programs: TEN, target: 2.7 },
  { title: titled("Further workloads"), folder: "further", programs: FURTHER, target: 2.2 },
];
