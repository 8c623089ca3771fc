#pragma once

#include <cstdint>
#include <vector>

// The neighbours of vertex v are neighbours[offsets[v]] to neighbours[offsets[v + 1] - 1], in increasing order.
struct Graph {
  std::vector<int> offsets;
  std::vector<int> neighbours;

  int vertex_count() const { return static_cast<int>(offsets.size()) - 1; }
  const int* begin(int vertex) const { return neighbours.data() + offsets[vertex]; }
  const int* end(int vertex) const { return neighbours.data() + offsets[vertex + 1]; }
};

// For each vertex, the number of triangles that it is a corner of.
std::vector<int64_t> solution_entry(const Graph& graph);
