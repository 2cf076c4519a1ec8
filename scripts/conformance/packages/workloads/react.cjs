const { createContext, createElement: h, Component, memo, useContext, useId, useMemo, useState } = require("react");
const { renderToString } = require("react-dom/server");

const Visit = createContext();
const rows = Array.from({ length: 100 }, (_, id) => ({ id, title: `Row <${id}> & more`, done: id % 3 === 0 }));

const Row = memo(function Row({ id, title, done }) {
  const visit = useContext(Visit);
  const [count] = useState(() => visit(id * 2));
  const style = useMemo(() => ({ marginTop: visit(id % 4), color: done ? "grey" : undefined }), [id, done]);
  return h("tr", { id: useId(), style },
    h("td", null, visit(title), count),
    h("td", null, h("input", { type: "checkbox", checked: done, readOnly: true })));
});

class Table extends Component {
  render() {
    return h("table", { className: "rows" }, h("tbody", null, rows.map((row) => h(Row, { key: row.id, ...row }))));
  }
}

module.exports = (visit) => renderToString(h(Visit.Provider, { value: visit }, h(Table)));
