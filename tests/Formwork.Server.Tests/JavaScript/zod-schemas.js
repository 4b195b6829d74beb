// Schemas as Zod itself exports them, with values that a model could mean. Prints one JSON line for each, or, given a
// file of answers, judges each with Zod's own parser.
import { readFileSync } from "node:fs";
import { z } from "zod";

const category = z.object({ name: z.string(), get children() { return z.array(category); } });
const payment = z.discriminatedUnion("method", [
  z.object({ method: z.literal("card"), last4: z.string().regex(/^\d{4}$/) }),
  z.object({ method: z.literal("transfer"), iban: z.string().min(5).max(34) }),
]);

const cases = {
  email: [z.email(), "ines.o'neil+news@mail.example.org"],
  url: [z.url(), "https://example.com:8443/a%20b?c=d#e", "mailto:ines@example.com"],
  uuid: [z.uuid(), "6f1c2a9e-53d7-4b08-9c41-0e7a5d3b8f62", "00000000-0000-0000-0000-000000000000"],
  uuidv7: [z.uuidv7(), "0190b6c2-7a3e-7cc1-8f4d-2b9a61e0d573"],
  guid: [z.guid(), "11111111-2222-3333-4444-555555555555"],
  date: [z.iso.date(), "2028-02-29", "9999-12-31"],
  time: [z.iso.time(), "09:30", "23:59:59.123456"],
  datetime: [z.iso.datetime(), "2031-03-04T05:06:07Z", "2031-03-04T05:06:07.123456789Z"],
  offset: [z.iso.datetime({ offset: true }), "2031-03-04T05:06:07+05:45"],
  duration: [z.iso.duration(), "PT1.5S", "PT1H30S", "P3W"],
  ipv4: [z.ipv4(), "192.0.2.255"],
  ipv6: [z.ipv6(), "2001:db8::8a2e:370:7334", "::1"],
  cidr: [z.cidrv4(), "192.0.2.0/24"],
  base64: [z.base64(), "dGlkZQ==", ""],
  base64url: [z.base64url(), "dGlkZQ"],
  phone: [z.e164(), "+12025550142"],
  ulid: [z.ulid(), "01ARZ3NDEKTSV4RRFFQ69G5FAV"],
  nanoid: [z.nanoid(), "V1StGXR8_Z5jdHi6B-myT"],
  hostname: [z.hostname(), "r3---edge.example.com"],
  affixes: [z.string().startsWith("a.").endsWith("+z").includes("m"), "a.m+z", "a. more +z"],
  lowercase: [z.string().lowercase(), "ølmühle 7"],
  template: [z.templateLiteral(["v", z.int(), ".", z.enum(["x", "y"])]), "v12.x"],
  text: [z.string().min(1).max(12), 'say "hi"\n', "東京 🦔"],
  int: [z.int(), 0, -9007199254740991, 9007199254740991],
  int32: [z.int32().positive(), 1, 2147483647],
  share: [z.number().min(0).max(1), 3.2e-7, 0.30000000000000004, 1],
  real: [z.number(), 1e21, -1.7976931348623157e308, 5e-324],
  float32: [z.float32(), 3.4e38, -0.5],
  step: [z.number().multipleOf(0.25), 12.75],
  literals: [z.literal([1e-7, 2, "two", true, null]), 1e-7, 2, "two", true, null],
  choice: [z.enum(["A", "A+", "AB"]).nullable(), "A", "A+", null],
  union: [z.union([z.int(), z.string(), z.array(z.boolean())]), 7, "7", [true]],
  tagged: [z.array(payment), [{ method: "transfer", iban: "NO9386" }, { method: "card", last4: "0042" }]],
  both: [z.intersection(z.looseObject({ a: z.int() }), z.looseObject({ b: z.int() })), { a: 1, b: 2 }],
  optional: [z.object({ a: z.string().optional(), b: z.int().nullish(), c: z.int().default(3) }), { c: 4 }, { a: "", b: null, c: 3 }],
  catchall: [z.object({ id: z.int() }).catchall(z.boolean()), { id: 1, 済み: true }],
  record: [z.record(z.string().regex(/^[a-z]{2}$/), z.number()), {}, { no: 1.5, se: 2 }],
  keyed: [z.record(z.enum(["up", "down"]), z.int()), { up: 1, down: 2 }],
  partial: [z.partialRecord(z.enum(["up", "down"]), z.int()), { down: 2 }],
  tuple: [z.tuple([z.string(), z.int()], z.boolean()), ["a", 1], ["a", 1, true, false]],
  bounded: [z.array(z.string()).nonempty().max(3), ["a"], ["a", "a", "a"]],
  recursive: [category, { name: "a", children: [{ name: "b", children: [] }] }],
  json: [z.json(), { a: [1, null, { b: "c" }] }],
};

const wrapped = name => z.object({ value: cases[name][0] });
if (process.argv[2] === undefined) {
  for (const [name, [, ...values]] of Object.entries(cases)) {
    for (const target of ["draft-2020-12", "draft-7"]) {
      const schema = z.toJSONSchema(wrapped(name), { target });
      console.log(JSON.stringify({ name, schema, values: values.map(value => wrapped(name).parse({ value })) }));
    }
  }
} else {
  const lines = readFileSync(process.argv[2], "utf8").trimEnd().split("\n");
  console.log(`${lines.length} judged`);
  for (const line of lines) {
    const { name, answer } = JSON.parse(line);
    if (!wrapped(name).safeParse(JSON.parse(answer)).success) {
      console.log(`${name}: ${JSON.stringify(JSON.parse(answer))}`);
    }
  }
}
