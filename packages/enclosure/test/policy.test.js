import { parsePolicy } from "../src/policy";

const parse = (policy) => parsePolicy(policy, "here", new Set(["secrets", "lib-fx"]));

test("a policy is taken apart", () => {
  const { memory, rules } = parse({
    memory: { secrets: "rx", main: "none" },
    syscalls: ["fs:read:./a:b", "net:[::1]:80", "env:*", "process"],
  });
  expect([...memory]).toEqual([
    ["secrets", 5],
    ["main", 0],
  ]);
  expect(rules).toEqual([
    { kind: "fs:read", target: "./a:b" },
    { kind: "net", target: "[::1]:80" },
    { kind: "env" },
    { kind: "process" },
  ]);
  expect(parse({}).rules).toEqual([]);
});

test.each([
  [{ memory: { secret: "r" } }, 'unknown package "secret". Did you mean "secrets"?'],
  [{ memory: { secrets: "read" } }, 'unknown permission "read" on "secrets". Did you mean "r"?'],
  [{ memory: { secrets: "RW" } }, 'Did you mean "rw"?'],
  [{ memory: { secrets: "rwz" } }, 'Did you mean "rw"?'],
  [{ memory: { secrets: "non" } }, 'Did you mean "none"?'],
  [{ memory: ["secrets"] }, "memory is an object"],
  [{ syscall: "none" }, 'unknown key "syscall". Did you mean "syscalls"?'],
  [{ syscalls: "nome" }, 'Did you mean "none"?'],
  [{ syscalls: "env:HOME" }, 'Did you mean ["env:HOME"]?'],
  [{ syscalls: ["fs:wirte:./out"] }, 'Did you mean "fs:write:./out"?'],
  [{ syscalls: ["fs:./data"] }, 'Did you mean "fs:read:./data"?'],
  [{ syscalls: ["nte:example.com:443"] }, 'Did you mean "net:example.com:443"?'],
  [{ syscalls: ["child_process"] }, 'Did you mean "process"?'],
  [{ syscalls: ["proces"] }, 'Did you mean "process"?'],
  [{ syscalls: ["net:https://example.com"] }, "is not an address"],
  [{ syscalls: ["fs:read:./data/*"] }, "is a pattern"],
  [{ syscalls: [1] }, "a syscall is a string"],
  [undefined, "a policy is an object"],
])("%j is refused", (policy, message) => {
  expect(() => parse(policy)).toThrow(
    expect.objectContaining({ code: "EFFC_POLICY", message: expect.stringContaining(message) }),
  );
});
