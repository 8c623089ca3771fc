#include <algorithm>
#include <vector>

#include "solution.hpp"

void solution_entry(const uint8_t* image, uint8_t* filtered, int width, int height, int radius) {
  for (int y = 0; y < height; y++) {
    std::vector<uint8_t> window;
    for (int x = 0; x < width; x++) {
      window.clear();
      for (int row = y - radius; row <= y + radius; row++) {
        for (int column = x - radius; column <= x + radius; column++) {
          window.push_back(image[std::clamp(row, 0, height - 1) * width + std::clamp(column, 0, width - 1)]);
        }
      }
      const auto middle = window.begin() + window.size() / 2;
      std::nth_element(window.begin(), middle, window.end());
      filtered[y * width + x] = *middle;
    }
  }
}
