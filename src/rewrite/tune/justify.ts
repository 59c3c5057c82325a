/** Checks the justification of each change, once, and keeps the proofs. */

import { Deadline, inTime } from "../../host/deadline.js";
import { Fault } from "../../model/errors.js";
import { isSame } from "../../proof/pair/format.js";
import type { ImpliedItem } from "../../proof/symbolic/format.js";
import type { Compared } from "../../prover/diff/diff.js";
import { claimFor, isRefuted } from "../claim.js";
import type { Broken } from "../symmetry/proof.js";
import type { Change, Original, Solved } from "./change.js";
import { changesOf } from "./change.js";

/** What a change's proof folders are made from. */
export type Proof =
  /** The first is for the original's data, and the others for each further set of data that the change's guard admits. */
  | { readonly kind: "claims"; readonly claims: readonly Compared[]; readonly allData?: ImpliedItem }
  | { readonly kind: "breaking"; readonly broken: Broken | Solved };

/** For the claim of a change that is right by construction: of the time that is left, and at most. */
const CLAIM_SHARE = 0.5;
const MOST_CLAIM_SECONDS = 4;

const withRequired = (change: Change): Change[] => [...change.requires.flatMap(withRequired), change];

export class Justifier {
  private readonly verdicts = new Map<Change, Proof | boolean>();

  constructor(private readonly original: Original) {}

  /** Throws `Timeout` at the deadline in force, and the change is then refused for good. */
  async accepts(change: Change): Promise<boolean> {
    if (!this.verdicts.has(change)) this.verdicts.set(change, false).set(change, await this.check(change));
    return this.verdicts.get(change) !== false;
  }

  /** A change that is right by construction may have none. */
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

  private async check(change: Change): Promise<Proof | boolean> {
    const { loaded, z3 } = this.original;
    const { justification } = change;
    const changes = changesOf(loaded, [...new Set(withRequired(change))]);
    if (justification.by === "breaking") {
      const broken = await justification.prove(z3);
      return !!broken && { kind: "breaking", broken };
    }
    if (justification.by === "construction") {
      const limit = Deadline.inForce.share(CLAIM_SHARE).atMost(MOST_CLAIM_SECONDS);
      const claim = justification.isClaimed && (await inTime(limit, () => claimFor(loaded, changes, { z3 })));
      return claim && isSame(claim.answers) ? { kind: "claims", claims: [claim] } : !(claim && isRefuted(claim));
    }
    const { links, admitted = [], allData } = justification;
    const claims: Compared[] = [];
    for (const given of [loaded, ...admitted]) {
      const claim = await claimFor(loaded, changes, { z3, links, given });
      if (!claim || !isSame(claim.answers)) return false;
      claims.push(claim);
    }
    return { kind: "claims", claims, allData };
  }
}
