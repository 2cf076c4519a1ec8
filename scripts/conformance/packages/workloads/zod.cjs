const { z } = require("zod");

const people = Array.from({ length: 200 }, (_, n) => ({
  name: n % 11 ? ` Person ${n} ` : "",
  email: n % 7 ? `person${n}@example.org` : "nowhere",
  age: n % 13 ? n % 90 : "unknown",
  role: n % 2 ? { kind: "staff", level: n % 5 } : { kind: "guest", until: "2030-01-01" },
  tags: ["a", n % 17 ? "b" : 1],
}));

module.exports = (visit) => {
  const person = z.object({
    name: z.string().trim().min(1).transform((name) => visit(name.toUpperCase())),
    email: z.string().email(),
    age: z.number().int().refine((age) => visit(age < 85), "too old"),
    role: z.discriminatedUnion("kind", [
      z.object({ kind: z.literal("staff"), level: z.number().max(3) }),
      z.object({ kind: z.literal("guest"), until: z.string().date() }),
    ]),
    tags: z.array(z.enum(["a", "b"])).nonempty(),
    nickname: z.string().default(() => visit("none")),
  });
  return people.map((input) => {
    const { data, error } = person.safeParse(input);
    return data ?? error.flatten((issue) => visit(issue.message));
  });
};
