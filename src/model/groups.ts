/** The numbers from 0 up, in groups that can be joined (union-find). */
export class Groups {
  private readonly parent: number[];

  constructor(count: number) {
    this.parent = Array.from({ length: count }, (_, member) => member);
  }

  leader(member: number): number {
    const { parent } = this;
    let root = member;
    while (parent[root] !== root) root = parent[root] = parent[parent[root]];
    return root;
  }

  /** Says whether the two were in different groups. */
  join(a: number, b: number): boolean {
    const [kept, gone] = [this.leader(a), this.leader(b)];
    this.parent[gone] = kept;
    return kept !== gone;
  }
}
