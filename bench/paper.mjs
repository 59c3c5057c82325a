/**
 * The rows of Tables 1 and 2 of Choi, Lee and Stuckey (CP 2003), with the failures and seconds printed there, for
 * ILOG Solver 4.4 on a Sun Ultra 5/400. A size that is missing did not finish within an hour.
 */

const Y_SIDE = ["IY1", "IY2", "IY3", "xy", "uv"];
const PLAIN = "all-interval";
const PR = "all-interval-alldifferent";

/** Each is an example less some items. */
export const INTERVAL_MODELS = {
  M_X: { example: PLAIN, without: Y_SIDE },
  M_Y: { example: PLAIN, without: ["IX1", "IX2", "xy", "uv"] },
  full: { example: PLAIN, without: [] },
  opt: { example: PLAIN, without: ["IX1", "IY1", "IY2"] },
  pr: { example: PR, without: Y_SIDE },
  "pr full": { example: PR, without: [] },
  "pr opt": { example: PR, without: ["IY1", "IY2"] },
};

export const INTERVAL_SIZES = [12, 13, 14, 15];

// biome-ignore format: one row of the paper a line
export const TABLE_1 = [
  ["pr", "x", { 12: [38778, 24.32], 13: [156251, 105.26], 14: [674346, 530.47], 15: [3045037, 2328.57] }],
  ["M_X", "x", { 12: [880112, 260.92], 13: [4914499, 1589.83] }],
  ["full", "x", { 12: [39241, 222.07], 13: [158368, 1048.19] }],
  ["opt", "x", { 12: [39241, 36.34], 13: [158368, 157.84], 14: [685301, 770.57] }],
  ["pr full", "x", { 12: [38461, 236.42], 13: [155183, 1088.91] }],
  ["pr opt", "x", { 12: [38461, 42.77], 13: [155183, 188.94], 14: [670045, 910.9] }],
  ["M_Y", "y", {}],
  ["full", "y", { 12: [16280, 70.81], 13: [62949, 303.61], 14: [266130, 1458.74] }],
  ["opt", "y", { 12: [16280, 6.36], 13: [62949, 26.0], 14: [266130, 108.54], 15: [1275661, 553.45] }],
  ["pr full", "y", { 12: [12296, 62.96], 13: [43681, 260.9], 14: [164841, 1127.64] }],
  ["pr opt", "y", { 12: [12296, 7.91], 13: [43681, 25.78], 14: [164841, 101.42], 15: [704097, 458.12] }],
  ["full", "x,y", { 12: [39195, 222.42], 13: [158282, 1065.77] }],
  ["opt", "x,y", { 12: [39195, 36.36], 13: [158282, 158.4], 14: [684592, 783.01] }],
  ["pr full", "x,y", { 12: [38447, 230.65], 13: [155176, 1094.61] }],
  ["pr opt", "x,y", { 12: [38447, 42.47], 13: [155176, 198.36], 14: [669950, 898.66] }],
];

export const CURRICULUM_MODELS = {
  M_X: { example: "curriculum", without: ["BS1", "BS2", "BS3", "BS4", "xS"] },
  M_S: { example: "curriculum", without: ["BX1", "BX2", "BX3", "xS"] },
  full: { example: "curriculum", without: [] },
  opt: { example: "curriculum", without: ["BX1", "BX2", "BS1", "BS4"] },
};

// biome-ignore format: one row of the paper a line, by the number of periods
export const TABLE_2 = [
  ["M_X", "x", { 8: [101, 0.04], 10: [468, 0.25], 12: [33602, 11.62] }],
  ["full", "x", { 8: [101, 0.24], 10: [470, 1.8], 12: [33530, 192.62] }],
  ["opt", "x", { 8: [101, 0.08], 10: [470, 0.68], 12: [33530, 38.54] }],
  ["M_S", "S", {}],
  ["full", "S", { 8: [1577, 2.83], 10: [323, 0.81], 12: [882, 4.56] }],
  ["opt", "S", { 8: [1577, 0.94], 10: [323, 0.24], 12: [882, 0.95] }],
];
