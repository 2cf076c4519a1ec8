export const byId = <T extends HTMLElement>(id: string) => document.getElementById(id) as T;

/** Strings become text nodes, so nothing that a program says is ever read as HTML. */
export function element(tag: string, className: string, ...children: (Node | string)[]): HTMLElement {
  const node = Object.assign(document.createElement(tag), { className });
  node.append(...children);
  return node;
}
