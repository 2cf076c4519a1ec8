const _ = require("lodash");

const orders = _.times(300, (id) => ({
  id,
  customer: { name: `customer number ${id % 37}`, address: { city: ["Oslo", "Lima", "Pune"][id % 3] } },
  lines: _.times(id % 5, (n) => ({ sku: `sku_${(id * 7 + n) % 50}`, price: (id * n) % 91 })),
}));
const label = _.template("<%= name %> owes <%- total %>");

module.exports = (visit) => {
  const total = _.memoize((order) => _.sumBy(order.lines, (line) => visit(line.price)));
  const copy = _.cloneDeepWith(orders, (value) => (typeof value === "string" ? visit(_.camelCase(value)) : undefined));
  return [
    _.mapValues(_.groupBy(orders, "customer.address.city"), (group) => _.meanBy(group, total)),
    _(orders).filter((order) => visit(order.id % 2)).flatMap("lines").uniqBy("sku").orderBy(["price", "sku"]).value(),
    _.isEqualWith(orders, _.merge([], orders), (a) => void visit(a)),
    _.map(copy, _.flow((order) => ({ name: order.customer.name, total: total(order) }), label)),
    _.curry((a, b, c) => visit(a + b + c))(1)(_, 3)(2),
  ];
};
