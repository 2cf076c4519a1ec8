// Real packages that are given objects, functions and streams. Each `prepare` gives the function to time.
import { createReadStream, writeFileSync } from "node:fs";
import { join } from "node:path";

const times = (count, make) => Array.from({ length: count }, (_, index) => make(index));

const PAGE = `<h1>{{title}}</h1>
{{#each orders}}<li>{{id}} {{customer.name}}: {{money total}}{{#if paid}} (paid){{/if}}</li>{{/each}}`;

async function renderModel() {
  const { default: Handlebars } = await import("handlebars");
  Handlebars.registerHelper("money", (amount) => `$${amount.toFixed(2)}`);
  const template = Handlebars.compile(PAGE);
  // A server has a new model for each request.
  const order = (id) => ({ id, customer: { name: `<customer ${id}>` }, total: id / 4, paid: id % 3 === 0 });
  return () => template({ title: "Orders", orders: times(200, order) });
}

async function streamCsv(scratch) {
  const { parse } = await import("csv-parse");
  const file = join(scratch, "items.csv");
  writeFileSync(file, `id,name,price\n${times(5000, (n) => `${n},"item, ${n}",${n / 4}`).join("\n")}`);
  return async () => {
    let total = 0;
    for await (const { name, price } of createReadStream(file).pipe(parse({ columns: true })))
      total += name.length + Number(price);
    return total;
  };
}

async function zipFiles() {
  const { default: JSZip } = await import("jszip");
  const files = times(20, (n) => Buffer.from(times(400, (line) => `line ${line * n} of file ${n}\n`).join("")));
  return () => {
    const zip = new JSZip();
    files.forEach((bytes, n) => zip.file(`${n}.txt`, bytes, { date: new Date(2020, 0, 1) }));
    return zip.generateAsync({ type: "nodebuffer", compression: "DEFLATE" });
  };
}

export const WITH_OBJECTS = {
  renderModel: { package: "handlebars", given: "a model and a helper", prepare: renderModel },
  streamCsv: { package: "csv-parse", given: "a stream", prepare: streamCsv },
  zipFiles: { package: "jszip", given: "Buffers and options", prepare: zipFiles },
};
