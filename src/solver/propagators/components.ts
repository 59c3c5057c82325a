/** A directed graph that is refilled for each run, and its strongly connected components (Tarjan's algorithm). */
import { roomy, smallArray } from "../arrays.js";

export class Graph {
  /** After `findComponents`: equal for the nodes of one component. */
  component = smallArray();
  private nodes = 0;
  private edges = 0;
  /** Each node's edges are a list through `following`. */
  private firstEdge = smallArray();
  private following = smallArray();
  private target = smallArray();
  private order = smallArray();
  private low = smallArray();
  private path = smallArray();
  private open = smallArray();

  clear(nodes: number, mostEdges: number): void {
    this.nodes = nodes;
    this.edges = 0;
    this.firstEdge = roomy(this.firstEdge, nodes);
    this.component = roomy(this.component, nodes);
    this.order = roomy(this.order, nodes);
    this.low = roomy(this.low, nodes);
    this.path = roomy(this.path, nodes);
    this.open = roomy(this.open, nodes);
    this.following = roomy(this.following, mostEdges);
    this.target = roomy(this.target, mostEdges);
    for (let node = 0; node < nodes; node++) this.firstEdge[node] = this.component[node] = this.order[node] = -1;
  }

  addEdge(from: number, to: number): void {
    this.target[this.edges] = to;
    this.following[this.edges] = this.firstEdge[from];
    this.firstEdge[from] = this.edges++;
  }

  /** Uses up the edges. */
  findComponents(): void {
    const { firstEdge, following, target, order, low, path, open, component } = this;
    let visited = 0;
    let opened = 0;
    for (let root = 0; root < this.nodes; root++) {
      if (order[root] >= 0) continue;
      path[0] = root;
      for (let depth = 0; depth >= 0; ) {
        const node = path[depth];
        if (order[node] < 0) {
          order[node] = low[node] = visited++;
          open[opened++] = node;
        }
        let edge = firstEdge[node];
        for (; edge >= 0 && order[target[edge]] >= 0; edge = following[edge]) {
          if (component[target[edge]] < 0) low[node] = Math.min(low[node], low[target[edge]]);
        }
        // The edge stays, to be read again when its target is finished.
        firstEdge[node] = edge;
        if (edge >= 0) path[++depth] = target[edge];
        else {
          depth--;
          if (low[node] === order[node]) while (component[node] < 0) component[open[--opened]] = node;
        }
      }
    }
  }
}
