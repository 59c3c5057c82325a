/** A time limit that long loops poll. */

export class Timeout extends Error {
  override readonly name: string = "Timeout";
}

export class Deadline {
  static readonly never: Deadline = new Deadline(Number.POSITIVE_INFINITY);
  private calls = 0;

  private constructor(private readonly end: number) {}

  static after(seconds: number | undefined): Deadline {
    return seconds === undefined ? Deadline.never : new Deadline(performance.now() + seconds * 1000);
  }

  /** The deadline that leaves `1 - fraction` of the remaining time unused. */
  share(fraction: number): Deadline {
    return new Deadline(performance.now() + this.remainingMs * fraction);
  }

  earlierBy(ms: number): Deadline {
    return new Deadline(this.end - ms);
  }

  get remainingMs(): number {
    return Math.max(0, this.end - performance.now());
  }

  get expired(): boolean {
    return performance.now() >= this.end;
  }

  check(): void {
    if (this.expired) throw new Timeout("time-out");
  }

  /** `check`, for inner loops: it reads the clock once in 256 calls. */
  tick(): void {
    if ((++this.calls & 255) === 0) this.check();
  }
}
