/** The inputs of the examples whose proof folders are committed, by the name of the folder under proofs/. */
const example = (model, data) => [`examples/${model}.mzn`, ...(data ? [`examples/${data}.dzn`] : [])];

export const EXAMPLES = {
  "all-interval": example("all-interval", "all-interval"),
  "all-interval-alldifferent-all-interval": example("all-interval-alldifferent", "all-interval"),
  queens: example("queens", "queens"),
  "curriculum-curriculum-small": example("curriculum", "curriculum-small"),
  langford: example("langford", "langford"),
  golfers: example("golfers", "golfers"),
  "example-18": example("example-18"),
  "example-18-restrictive": example("example-18-restrictive"),
};
