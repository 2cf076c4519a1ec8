// What orders.cjs has to print. Only the `throw` is never reached, and each function counts once, whatever its forms.
const plain = { results: ["b23!!", 7] };
const covered = { ...plain, missed: [13], functions: [1, 1, 1, 1, 1, 1, 2, 1] };
export const EXPECTED_ORDERS = [plain, plain, covered, covered, plain, plain, covered, covered];
