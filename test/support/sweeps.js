/** `.ci/run` sets this. Without it, the longest sweeps take a sample, which keeps `npm test` short. */
const ALL_CASES = process.env.ALL_CASES === "1";

/** All of some cases, or every third. */
export const sweep = (cases) => cases.filter((_, index) => ALL_CASES || index % 3 === 0);

/** A number of random cases, or a third of it. */
export const runsOf = (count) => (ALL_CASES ? count : Math.ceil(count / 3));
