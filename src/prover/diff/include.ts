/** The question whether each solution of one model is a solution of the other. */

import type { Z3 } from "../../host/z3/session.js";
import { Overflow } from "../../model/build.js";
import { uncancelled } from "../../proof/pair/cancel.js";
import type { Facing } from "../../proof/pair/facing.js";
import { facing } from "../../proof/pair/facing.js";
import type { Alias, Example, Inclusion } from "../../proof/pair/format.js";
import { defined, withObjective } from "../../proof/pair/inclusion.js";
import type { Pair, Side } from "../../proof/pair/pair.js";
import { otherThan } from "../../proof/pair/pair.js";
import type { Budget } from "../budget.js";
import { aliasesFor } from "./aliases.js";
import type { Choice } from "./definitions.js";
import { choiceFor, definitionsOf } from "./definitions.js";
import { examine, violation } from "./example.js";
import { Steps } from "./steps.js";

/** The choices of terms that each level may add, and the most in all: each makes the terms longer by a copy of the model. */
const CHOICES_PER_LEVEL = 24;
const MOST_CHOICES = 150;

/** Whether the other model states an instance of this one too. */
export function unchangedIn(pair: Pair, from: Side): (instance: number) => boolean {
  let changed: Set<number> | undefined;
  return (id) => {
    changed ??= new Set(uncancelled(pair, from, "solutions"));
    return id < pair.models[from].instances.length && !changed.has(id);
  };
}

export class Including {
  readonly name: string;
  inclusion: Inclusion | undefined;
  example: Example | undefined;
  /** An example, but for an item of its own model that is not understood. */
  candidate: Example | undefined;
  /** Why more work would not help. */
  private obstacle: string | undefined;
  private aliases: Alias[] | undefined;
  private choices: Choice[] = [];
  private attempt: { readonly terms: Pick<Inclusion, "nodes" | "definitions">; readonly steps: Steps } | undefined;

  /** With `objective`, the solution of the other model must also have the same objective. `Steps` says what `isExpected` does. */
  constructor(
    private readonly pair: Pair,
    private readonly from: Side,
    private readonly z3: Z3,
    private readonly asked: { readonly objective?: boolean; readonly isExpected?: boolean } = {},
  ) {
    this.name = `whether a solution is ${from === "old" ? "lost" : "gained"}`;
  }

  get isOpen(): boolean {
    return !this.inclusion && !this.example && !this.obstacle;
  }

  /** Why there is neither an inclusion nor an example. */
  get reason(): string | undefined {
    if (!this.isOpen) return this.obstacle;
    const [id] = this.attempt?.steps.open ?? [];
    if (id === undefined) return "the time ran out";
    const { model, origins } = this.facing();
    const { kind, name } = origins[model.instances[id].item];
    const what = kind === "declaration" ? `declaration of ${name}` : name;
    return `${kind === "link" ? "the" : `the ${otherThan(this.from)} model's`} ${what} was neither proved nor refuted in time`;
  }

  private facing(aliases = this.aliases): Facing {
    const faced = facing(this.pair, this.from, "solutions", new Map(aliases));
    return this.asked.objective ? withObjective(faced) : faced;
  }

  private begin(): NonNullable<Including["attempt"]> {
    this.aliases ??= aliasesFor(this.pair, this.from);
    const faced = this.facing();
    if (this.choices.length === 0) this.choices.push(choiceFor(faced));
    const terms = definitionsOf(faced, this.choices);
    return {
      terms,
      steps: new Steps(defined(faced, terms), unchangedIn(this.pair, this.from), this.z3, this.asked.isExpected),
    };
  }

  /** Whether the valuation, on which the terms fail, leads to other terms. */
  private async learn(valuation: readonly number[], budget: Budget): Promise<boolean> {
    const { pair, from } = this;
    const [own, faced, isAliased] = [pair.models[from], this.facing([]), !!this.aliases?.length];
    const { example, extension } = isAliased
      ? { example: violation(own, faced, valuation), extension: undefined }
      : await examine(own, faced, valuation, this.z3, budget);
    const [unread] = pair.unread[from];
    if (example && unread) this.obstacle = `the ${from} model's ${unread.name} is not understood: ${unread.reason}`;
    if (example) this[unread ? "candidate" : "example"] = example;
    else if (isAliased) [this.aliases, this.choices] = [[], []];
    else if (extension && this.choices.length < MOST_CHOICES) this.choices.push(choiceFor(faced, extension));
    else if (extension)
      this.obstacle = `the ${otherThan(from)} model's private variables are not functions of the others`;
    return this.isOpen && (isAliased || !!extension);
  }

  async advance(budget: Budget): Promise<void> {
    try {
      for (let round = 0; round < CHOICES_PER_LEVEL; round++) {
        this.attempt ??= this.begin();
        const { terms, steps } = this.attempt;
        const found = await steps.advance(budget);
        if (steps.isProved) {
          const to = otherThan(this.from);
          const unread = this.pair.unread[to].find(({ cancels }) => !cancels);
          if (unread) this.obstacle = `the ${to} model's ${unread.name} is not understood: ${unread.reason}`;
          else this.inclusion = { aliases: this.aliases ?? [], ...terms, steps: steps.steps };
        }
        if (!found || !(await this.learn(found.valuation, budget))) return;
        this.attempt = undefined;
      }
    } catch (error) {
      if (!(error instanceof Overflow)) throw error;
      this.obstacle = `over the domains of both models, ${error.message}`;
    }
  }
}
