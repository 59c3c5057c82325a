/** Checks the justification of each change, once, and keeps the proofs. */

import { type Deadline, inTime } from "../../host/deadline.js";
import { Fault } from "../../model/errors.js";
import { isSame } from "../../proof/pair/format.js";
import type { ImpliedItem } from "../../proof/symbolic/format.js";
import type { Compared } from "../../prover/diff/diff.js";
import { claimFor, isRefuted } from "../claim.js";
import type { Change, Original, Solved } from "./change.js";
import { changesOf } from "./change.js";

/** What a change's proof folders are made from. */
export type Proof =
  /** The first is for the original's data, and the others for each further set of data that the change's guard admits. */
  | { readonly kind: "claims"; readonly claims: readonly Compared[]; readonly allData?: ImpliedItem }
  | { readonly kind: "breaking"; readonly broken: Compared | Solved };

const withRequired = (change: Change): Change[] => [...change.requires.flatMap(withRequired), change];

export class Justifier {
  /** A change that is right by construction has `true`, and one that is refused has the reason. */
  private readonly verdicts = new Map<Change, Proof | true | string>();

  constructor(private readonly original: Original) {}

  /** Throws `Timeout` at the deadline in force, and the change is then refused for good. */
  async accepts(change: Change): Promise<boolean> {
    if (!this.verdicts.has(change))
      this.verdicts.set(change, "the time for its proof ran out (see --timeout)").set(change, await this.check(change));
    return !this.whyRefused(change);
  }

  whyRefused(change: Change): string | undefined {
    const verdict = this.verdicts.get(change);
    return typeof verdict === "string" ? verdict : undefined;
  }

  proofOf(change: Change): Proof | undefined {
    const verdict = this.verdicts.get(change);
    return typeof verdict === "object" ? verdict : undefined;
  }

  /**
   * The claim about several accepted changes at once, if it is proved in time. Each has its own justification, and
   * `combined` lets only those meet that may, so a difference is a fault.
   */
  async together(changes: readonly Change[], deadline: Deadline): Promise<Proof | undefined> {
    const { loaded, z3 } = this.original;
    const claimed = changes.filter((change) => this.proofOf(change)?.kind === "claims");
    if (claimed.length < 2) return undefined;
    const links = claimed.flatMap(({ justification }) => (justification.by === "proof" && justification.links) || []);
    const whole = changesOf(loaded, [...new Set(claimed.flatMap(withRequired))]);
    const claim = await inTime(deadline, () => claimFor(loaded, whole, { z3, links }));
    if (claim && isRefuted(claim)) throw new Fault("the changes together alter the solutions, so nothing was written");
    return claim && isSame(claim.answers) ? { kind: "claims", claims: [claim] } : undefined;
  }

  private async check(change: Change): Promise<Proof | true | string> {
    const { loaded, z3 } = this.original;
    const { justification } = change;
    if (justification.by === "construction") return true;
    if (justification.by === "breaking") {
      const broken = await justification.prove(z3);
      return broken ? { kind: "breaking", broken } : "it was not proved to keep a solution";
    }
    const { links, admitted = [], allData } = justification;
    const [changes, claims] = [changesOf(loaded, [...new Set(withRequired(change))]), [] as Compared[]];
    for (const given of [loaded, ...admitted]) {
      const claim = await claimFor(loaded, changes, { z3, links, given });
      if (!claim) return "propred cannot read the changed model";
      if (isRefuted(claim)) return "it changes the solutions";
      if (!isSame(claim.answers)) return `no proof was found: ${Object.values(claim.reasons).find(Boolean)}`;
      claims.push(claim);
    }
    return { kind: "claims", claims, allData };
  }
}
