/** The symmetries of a model, and whether its own symmetry breaking is sound. */

import { spend } from "../../host/work.js";
import { Overflow } from "../../model/build.js";
import type { Expr } from "../../model/expr.js";
import { partsOf } from "../../model/expr.js";
import * as sets from "../../model/intset.js";
import type { Model } from "../../model/model.js";
import type { NotASymmetry } from "../../proof/findings/not-a-symmetry.js";
import type { SymmetryLoses } from "../../proof/findings/symmetry-loses.js";
import { disturbingItem } from "../../proof/format/witness.js";
import type { SymmetryEvidence } from "../../proof/symmetry/format.js";
import { Given } from "../../proof/symmetry/given.js";
import { applied } from "../../proof/symmetry/leaders.js";
import type { Images } from "../../proof/symmetry/moves.js";
import { entryOf, generatorsOf } from "../../proof/symmetry/moves.js";
import { NormalForms } from "../../proof/symmetry/normal.js";
import { breakersOf, breakingItems, plainWithout } from "../../proof/symmetry/results.js";
import type { Budget } from "../budget.js";
import { budgetAt } from "../budget.js";
import { isFound, Oracle } from "../logic/oracle.js";
import { familiesOf, WORK } from "./find.js";
import { LossSearch } from "./loss.js";
import type { Symmetric } from "./mappings.js";
import { isMonotone, mirrorsOf, presumedSwaps } from "./mappings.js";
import type { Comparison } from "./orders.js";
import { statedBy } from "./orders.js";
import { SoundnessSearch } from "./soundness.js";
import type { Reading } from "./source/reading.js";

/** The price of a normal form on the meter of work. */
const WORK_PER_OPERAND = 30;
/** Nothing says that a plain item is symmetry breaking, so it gets only so many turns; and one, if it only fixes variables. */
const PLAIN_TURNS = 2;
/** More plain orders than this state the problem, and more wrapped items are judged only together. */
const MOST_SUSPECTS = 12;

/** Whether some items together are sound symmetry breaking of a model. */
class Question {
  readonly soundness: SoundnessSearch;
  private losing: LossSearch | undefined;

  constructor(
    readonly items: readonly number[],
    readonly aside: readonly number[],
    symmetric: Symmetric,
    private readonly inquiry: SymmetryInquiry,
    private readonly mayLose: boolean,
  ) {
    const breakers = items.flatMap((item) => breakersOf(symmetric.given.model, item, aside));
    this.soundness = new SoundnessSearch(symmetric, breakers, inquiry.oracle.z3);
  }

  get isSound(): boolean {
    return !!this.soundness.proof;
  }

  get loss(): NotASymmetry | undefined {
    const loss = this.isSound ? undefined : this.losing?.loss;
    return loss && { kind: "not-a-symmetry", items: [...this.items], aside: [...this.aside], ...loss };
  }

  get isOpen(): boolean {
    return (
      !this.isSound &&
      !this.loss?.clash &&
      ((this.soundness.isOpen && !this.loss) || (this.mayLose && (this.losing?.isOpen ?? true)))
    );
  }

  async prove(budget: Budget): Promise<void> {
    if (this.soundness.isOpen && !this.loss)
      await this.soundness.advance(budget, this.inquiry.solutionOf(this.soundness.symmetric.given));
  }

  async refute(budget: Budget, isSoundInParts: boolean): Promise<void> {
    const { oracle, reading } = this.inquiry;
    if (this.isSound || !this.mayLose) return;
    this.losing ??= new LossSearch(oracle, this.soundness, reading, isSoundInParts);
    if (this.losing.isOpen) await this.losing.advance(budget);
  }
}

/** Some items: first all together, and if that is not proved, each alone. */
class Group {
  readonly together: Question;
  readonly alone: readonly Question[];

  constructor(items: readonly number[], ask: (items: readonly number[]) => Question) {
    this.together = ask(items);
    this.alone = items.length > 1 && items.length <= MOST_SUSPECTS ? items.map((item) => ask([item])) : [];
  }

  get questions(): Question[] {
    if (this.together.isSound) return [this.together];
    return this.alone.some(({ loss }) => loss) ? [...this.alone] : [this.together, ...this.alone];
  }

  async advance(budget: Budget): Promise<void> {
    if (this.questions.includes(this.together)) await this.together.prove(budget);
    if (this.together.isSound) return;
    for (const question of this.alone) await question.prove(budget);
    for (const question of this.alone) await question.refute(budget, false);
    const isSoundInParts = this.alone.length > 0 && this.alone.every(({ isSound }) => isSound);
    if (this.questions.includes(this.together)) await this.together.refute(budget, isSoundInParts);
  }
}

/** `x[1] = 1`, `x[2] <= 2` or `not b[1]`. */
function isBound(node: Expr): boolean {
  const isCell = ({ op }: Expr): boolean => op === "cell";
  if (node.op === "iff") return node.args.some(isCell) && node.args.some(({ op }) => op === "const");
  return isCell(node) || ((node.op === "not" || (node.op === "in" && node.set.length === 2)) && isCell(node.args[0]));
}

/** It compares entries of one array, or like entries of two: `host[r] < guest[r]`, but not `colour[v] <= used`. */
function isPlainOrder(model: Model, instance: number): boolean {
  const { isOrder, comparisons } = statedBy(model, instance);
  const areAlike = ({ low, high }: Comparison): boolean => {
    const [a, b] = [low, high].map(([{ cells }]) => entryOf(model).get(cells[0]));
    return !!a && !!b && (a.array === b.array || (a.at.length > 1 && `${a.at}` === `${b.at}`));
  };
  return isOrder && comparisons.every(areAlike);
}

/** One of the finders. */
export class SymmetryInquiry {
  readonly name = "the symmetries";
  private readonly model: Model;
  private readonly wrapped: number[];
  /** The model without its wrapped items, and without the plain ones that look like symmetry breaking too. */
  private whole: Symmetric | undefined;
  private rest: Symmetric | undefined;
  private aside: number[] = [];
  private groups: { plain?: Group; all?: Question; wrapped?: Group } | undefined;
  private ordersPlainly = false;
  private turns = 0;

  constructor(
    readonly oracle: Oracle,
    readonly reading: Reading,
  ) {
    this.model = oracle.model;
    this.wrapped = breakingItems(this.model, []);
  }

  /** One that is already known. */
  solutionOf({ instances }: Given): readonly number[] | undefined {
    const { best } = this.oracle;
    return best && ![...best.falsified].some((id) => sets.has(instances, id)) ? best.valuation : undefined;
  }

  private async symmetricWithout(aside: readonly number[]): Promise<Symmetric> {
    const { model, reading, oracle } = this;
    const [given, sorts] = [Given.of(model, plainWithout(model, aside)), reading.sorts(aside)];
    const solution = this.solutionOf(given);
    const families = await familiesOf(given, sorts, {
      reading,
      work: this.wrapped.length > 0 ? WORK.judging : WORK.listing,
      solution,
      prove: async ({ model: extended, premises, conclusion }) => {
        const answer = await new Oracle(extended, oracle.z3).decide({ premises, conclusion }, budgetAt(0));
        return isFound(answer) ? undefined : answer?.implication;
      },
    });
    return { given, sorts, families, mirrors: solution && model.goal.objective && mirrorsOf(given, solution) };
  }

  private isOrder(item: number): boolean {
    return this.model.items[item].instances.every((id) => isPlainOrder(this.model, id));
  }

  /** Whether a plain item only orders variables or bounds some, and states nothing of the data. */
  private looksLikeBreaking(item: number): boolean {
    const { model, reading } = this;
    const { kind, instances, readBy } = model.items[item];
    const looksSo = (id: number): boolean =>
      !model.instances[id].droppable && (partsOf(model.instances[id].expr).every(isBound) || isPlainOrder(model, id));
    return (
      kind === "constraint" &&
      !readBy &&
      instances.length > 0 &&
      looksSo(instances[0]) &&
      !reading.readsData(item) &&
      instances.every(looksSo)
    );
  }

  /** Sets aside those of such items that destroy a symmetry of the others. */
  private async setAside(): Promise<void> {
    const { model } = this;
    const looking = [...model.items.keys()].filter((item) => this.looksLikeBreaking(item));
    if (looking.length === 0 || looking.length > MOST_SUSPECTS) return;
    const found = await this.symmetricWithout(looking);
    const generators = found.families
      .flatMap((family) => generatorsOf(model, family))
      .map((move) => ({ moves: [move] }));
    const images = [...generators, ...(found.mirrors ?? [])].map((one) => applied(found.given, one)?.images as Images);
    const aside = looking.filter((item) => {
      const { instances } = model.items[item];
      // Under `minimize max(colour)` the colours are not interchangeable, and yet they can be put in order.
      const stated = model.goal.objective ? instances.map((id) => statedBy(model, id)) : [];
      const mayDominate = presumedSwaps(found, stated).some((swap) => isMonotone(found, swap));
      return mayDominate || images.some((one) => Given.of(model, sets.of(instances)).isChangedBy(one));
    });
    // The symmetries stay when the items that they keep come back, but a proof of one cites the instances as they were.
    const families = found.families.filter(({ implications }) => !implications || aside.length === looking.length);
    const symmetric = { ...found, families, given: Given.of(model, plainWithout(model, aside)) };
    if (aside.length > 0) [this.rest, this.aside] = [symmetric, aside];
    else if (families.length > 0) this.whole = symmetric;
  }

  private async begin(): Promise<void> {
    if (!this.rest && !this.whole) await this.setAside();
    this.whole ??= await this.symmetricWithout([]);
    const { whole, rest, aside, wrapped } = this;
    this.ordersPlainly = aside.some((item) => this.isOrder(item));
    const isUnderstood = !disturbingItem(this.model, { item: -1 });
    // A constraint that fixes a variable is too often meant as it stands to be worth a note.
    const mayLose = (items: readonly number[]): boolean =>
      isUnderstood && !!rest?.families.length && items.every((item) => this.isOrder(item));
    this.groups = {
      plain: rest && new Group(aside, (items) => new Question(items, aside, rest, this, mayLose(items))),
      all: rest && wrapped.length > 0 ? new Question([...aside, ...wrapped], aside, rest, this, false) : undefined,
      wrapped:
        wrapped.length > 0
          ? new Group(wrapped, (items) => new Question(items, [], whole, this, isUnderstood))
          : undefined,
    };
  }

  private get questions(): Question[] {
    const { plain, all, wrapped } = this.groups ?? {};
    return all?.isSound ? [all] : [...(plain?.questions ?? []), ...(all ? [all] : []), ...(wrapped?.questions ?? [])];
  }

  private get pursuesPlain(): boolean {
    return this.turns < (this.ordersPlainly ? PLAIN_TURNS : 1);
  }

  get isOpen(): boolean {
    const isDue = ({ aside }: Question): boolean => this.pursuesPlain || aside.length === 0;
    return !this.groups || this.questions.some((question) => question.isOpen && isDue(question));
  }

  async advance(budget: Budget): Promise<void> {
    const forms = NormalForms.of(this.model);
    const before = forms.work;
    try {
      if (!this.groups) await this.begin();
      const { plain, all, wrapped } = this.groups ?? {};
      if (this.pursuesPlain) await all?.prove(budget);
      if (!all?.isSound) await wrapped?.advance(budget);
      if (!all?.isSound && this.pursuesPlain) await plain?.advance(budget);
      this.turns++;
    } catch (error) {
      if (!(error instanceof Overflow)) throw error;
      this.groups = {};
    } finally {
      spend(WORK_PER_OPERAND * (forms.work - before));
    }
  }

  get evidence(): NotASymmetry[] {
    return this.questions.flatMap(({ loss }) => loss ?? []);
  }

  /** The wrapped items that leave no solution, or no best one, as that kind of finding has it. */
  get clashes(): SymmetryLoses[] {
    return this.evidence.flatMap(({ aside, clash, solution }) =>
      clash && aside.length === 0 ? { kind: "symmetry-breaking-loses", clash, solution } : [],
    );
  }

  get settlesWrappers(): boolean {
    return !!(this.groups?.all?.isSound || this.groups?.wrapped?.together.isSound) || this.clashes.length > 0;
  }

  /** The symmetries are those of the model without its plain symmetry breaking, if it is shown to have any. */
  get results(): SymmetryEvidence | undefined {
    const sound = this.questions.flatMap(({ soundness }) => soundness.proof ?? []);
    const isBroken = this.questions.some(({ isSound, aside }) => isSound && aside.length > 0);
    const { families } = (isBroken ? this.rest : this.whole) ?? {};
    return families && { aside: isBroken ? this.aside : [], families: [...families], sound };
  }
}
