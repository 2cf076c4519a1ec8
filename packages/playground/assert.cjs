// Stands for Node's `assert` in the compiler's bundle. Babel calls it only as a function.
module.exports = (holds, message = "An assertion of Babel's failed.") => {
  if (!holds) throw new Error(message);
};
