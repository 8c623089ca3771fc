// Parallel, since each vertex writes only its own count. It also finds each triangle once, not twice.
#include <cilk/cilk.h>

#include "solution.hpp"

static int64_t common_neighbours_below_u(const Graph& graph, int u, int v) {
  int64_t count = 0;
  const int* a = graph.begin(u);
  const int* b = graph.begin(v);
  // u is a neighbour of v, so b stops there at the latest.
  while (a != graph.end(u) && *b != u) {
    if (*a < *b) {
      a++;
    } else if (*b < *a) {
      b++;
    } else {
      count++;
      a++;
      b++;
    }
  }
  return count;
}

std::vector<int64_t> solution_entry(const Graph& graph) {
  const int n = graph.vertex_count();
  std::vector<int64_t> triangles(n);
  cilk_for (int v = 0; v < n; v++) {
    int64_t count = 0;
    for (const int* u = graph.begin(v); u != graph.end(v); u++) count += common_neighbours_below_u(graph, *u, v);
    triangles[v] = count;
  }
  return triangles;
}
