/** The variables, with the one that took part in the most recent conflicts first. */
import { grown } from "./trail.js";

const DECAY = 0.95;
const LARGEST = 1e100;

export class Activity {
  private scores: Float64Array = new Float64Array(0);
  private heap: Int32Array = new Int32Array(0);
  /** For each variable, its place in the heap, or -1. */
  private places: Int32Array = new Int32Array(0);
  private size = 0;
  private increment = 1;

  /** `initial` gives scores below 1, which order the variables until there is a conflict. */
  reset(count: number, initial: (variable: number) => number): void {
    this.scores = grown(this.scores, count);
    this.heap = grown(this.heap, count);
    this.places = grown(this.places, count).fill(-1);
    [this.size, this.increment] = [0, 1];
    for (let variable = 0; variable < count; variable++) {
      this.scores[variable] = initial(variable);
      this.insert(variable);
    }
  }

  /** -1 if there is none. */
  get first(): number {
    return this.size > 0 ? this.heap[0] : -1;
  }

  insert(variable: number): void {
    if (this.places[variable] < 0) this.lift(variable, this.size++);
  }

  removeFirst(): void {
    const { heap, scores, places } = this;
    places[heap[0]] = -1;
    const size = --this.size;
    if (size === 0) return;
    const moved = heap[size];
    let place = 0;
    for (let child = 1; child < size; place = child, child = 2 * child + 1) {
      if (child + 1 < size && scores[heap[child + 1]] > scores[heap[child]]) child++;
      if (scores[heap[child]] <= scores[moved]) break;
      heap[place] = heap[child];
      places[heap[place]] = place;
    }
    heap[place] = moved;
    places[moved] = place;
  }

  bump(variable: number): void {
    this.scores[variable] += this.increment;
    if (this.places[variable] >= 0) this.lift(variable, this.places[variable]);
  }

  decay(): void {
    this.increment /= DECAY;
    if (this.increment < LARGEST) return;
    this.scores = this.scores.map((score) => score / LARGEST);
    this.increment /= LARGEST;
  }

  private lift(variable: number, from: number): void {
    const { heap, scores, places } = this;
    let place = from;
    for (
      let parent = (place - 1) >> 1;
      place > 0 && scores[heap[parent]] < scores[variable];
      parent = (place - 1) >> 1
    ) {
      heap[place] = heap[parent];
      places[heap[place]] = place;
      place = parent;
    }
    heap[place] = variable;
    places[variable] = place;
  }
}
