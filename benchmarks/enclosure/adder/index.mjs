export const add = (a, b) => (a + b) | 0;
export const sum = ({ a, b }) => (a + b) | 0;
