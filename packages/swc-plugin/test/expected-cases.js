// What cases.cjs has to print. SWC's trees have no comments, so beside another plugin they are lost.
const whole = { result: "éé11,12", marker: "a.tsx:7:93", comments: true, staleMap: false };
const excluded = { ...whole, result: "EFFC_BARRIER" };

export const EXPECTED_CASES = {
  sync: whole,
  async: whole,
  file: { ...whole, marker: "b.tsx:7:93" },
  excluded,
  excludedByPattern: excluded,
  first: { ...whole, comments: false },
  second: { ...whole, comments: false, marker: null },
};
