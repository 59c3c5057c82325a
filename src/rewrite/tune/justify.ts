/** Checks the justification of each change, once, and keeps the proofs. */

import type { FolderFiles } from "../../proof/format/write.js";
import type { Change, Original } from "./change.js";
import type { Evidence } from "./evidence.js";
import { evidenceFor } from "./evidence.js";

/** What a change's proof folder is made from. */
export type Proof =
  | { readonly kind: "roles" }
  | { readonly kind: "claim"; readonly evidence: Evidence }
  | { readonly kind: "folder"; readonly files: FolderFiles };

export class Justifier {
  private readonly proofs = new Map<Change, Proof | undefined>();

  constructor(private readonly original: Original) {}

  /** Throws `Timeout` at the deadline in force, and the change is then refused for good. */
  async accepts(change: Change): Promise<boolean> {
    if (change.justification.by === "construction") return true;
    if (!this.proofs.has(change)) this.proofs.set(change, undefined).set(change, await this.prove(change));
    return this.proofs.get(change) !== undefined;
  }

  /** A change that is right by construction has none. */
  proofOf(change: Change): Proof | undefined {
    return this.proofs.get(change);
  }

  private async prove(change: Change): Promise<Proof | undefined> {
    const { loaded, prefix, z3, proved } = this.original;
    if (change.justification.by === "breaking") {
      const files = await change.justification.prove(z3);
      return files && { kind: "folder", files };
    }
    if (change.kind === "deletion") return proved && { kind: "roles" };
    const evidence = await evidenceFor(loaded, change, prefix, z3);
    return evidence && { kind: "claim", evidence };
  }
}
