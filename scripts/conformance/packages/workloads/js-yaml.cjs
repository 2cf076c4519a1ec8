const yaml = require("js-yaml");

const service = (n) => `---
defaults: &base { retries: ${n}, ratio: ${n / 8}, tags: [a, "b c", null] }
name: 'service ${n}'
settings: *base
script: |
  echo ${n}
  exit 0
note: >-
  folded text
  on two lines
ports:
  - { from: 0x${n.toString(16)}, to: ${8000 + n} }
  - open: true
`;
const text = Array.from({ length: 60 }, (_, n) => service(n)).join("");

module.exports = (visit) => {
  const documents = [];
  yaml.loadAll(text, (document) => documents.push(visit(document)));
  try {
    yaml.load("a: [1, 2\nb: 3");
  } catch (error) {
    documents.push(error.message);
  }
  return [documents, yaml.dump(documents)];
};
