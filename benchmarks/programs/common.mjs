/** A complete binary tree whose two halves are one object, so that only walking it takes time. */
export function makeTree(height) {
  if (height === 0) return null;
  const child = makeTree(height - 1);
  return { left: child, value: height, right: child };
}
