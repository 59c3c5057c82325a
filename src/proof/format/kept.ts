/** Why a redundant subject stays. These sentences are stored, and the audit reads them back. */

export const KEPT = {
  asked: "it was asked to be kept",
  checksData: "it checks the data, and costs nothing in search",
  inChannel: "its item is a channel",
  forProofOf: (name: string): string => `the proof for ${name} rests on it`,
  restsOn: (names: string, isRemoved: boolean): string =>
    `it rests on ${names}, which ${isRemoved ? "the plan removes" : "a solver may drop"}`,
} as const;

/** The `names` of a sentence that `KEPT.restsOn` made. */
export const restedOn = (reason: string): string | undefined =>
  /^it rests on (.*), which (?:the plan removes|a solver may drop)$/s.exec(reason)?.[1];
