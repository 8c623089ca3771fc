#pragma once

#include <vector>

// Keep to numbers, strings, vectors and plain structs of them. With a pointer here, verdicts could be forged.
std::vector<int> solution_entry(const std::vector<int>& numbers);
