/**
 * The places where a fixed index is out of range or a fixed divisor is 0. MiniZinc makes the nearest Boolean context
 * false there, and warns, since it is nearly always a slip.
 */
import type { Span } from "../../model/errors.js";
import type { UndefinedTerm } from "../../model/model.js";
import { isLibrary } from "../library.js";

/** Its `instance` counts within its item. Without `bindings`, no instance has claimed it. */
export type Note = Pick<UndefinedTerm, "span" | "cause" | "falsifies"> &
  Partial<Pick<UndefinedTerm, "bindings" | "instance">>;

/** Those of the item that is being grounded: for each place the first, and the first that falsifies an instance. */
export class Notes {
  private notes: Note[] = [];

  get count(): number {
    return this.notes.length;
  }

  add(span: Span, cause: string): void {
    const settled = (note: Note): boolean => note.span === span && (note.falsifies || !note.bindings);
    if (!this.notes.some(settled)) this.notes.push({ span, cause, falsifies: false });
  }

  /** For a value that turns out not to matter, or whose being undefined is intended. */
  dropFrom(count: number): void {
    if (this.notes.length > count) this.notes.length = count;
  }

  /** The notes from `count` on arose in this instance. One in the library counts only if it falsifies the instance. */
  claimFrom(count: number, owner: Omit<Note, "cause">): void {
    for (const { span, cause } of this.notes.splice(count)) {
      const note = { ...owner, span: isLibrary(span) ? owner.span : span, cause };
      const same = this.notes.filter((other) => other.span === note.span);
      const isNews = owner.falsifies ? !same.some(({ falsifies }) => falsifies) : same.length === 0 && !isLibrary(span);
      if (isNews) this.notes.push(note);
    }
  }

  /** One for each place, after which there are none. */
  take(): Note[] {
    const byPlace = new Map(this.notes.filter(({ span }) => !isLibrary(span)).map((note) => [note.span, note]));
    for (const note of this.notes) if (note.falsifies) byPlace.set(note.span, note);
    this.notes = [];
    return [...byPlace.values()];
  }
}
