// Slides a histogram along each row, and moves the last median to the new one.
#include <cilk/cilk.h>

#include <algorithm>

#include "solution.hpp"

constexpr int MAX_RADIUS = 15;

static void filter_row(const uint8_t* image, uint8_t* filtered, int width, int height, int radius, int y) {
  const int side = 2 * radius + 1;
  const int half = side * side / 2;
  const uint8_t* rows[2 * MAX_RADIUS + 1];
  for (int row = 0; row < side; row++) rows[row] = image + std::clamp(y - radius + row, 0, height - 1) * width;

  int histogram[256] = {};
  int median = 0;
  int darker = 0;  // How many of the window's values are below `median`.
  const auto add_column = [&](int x, int change) {
    const int column = std::clamp(x, 0, width - 1);
    for (int row = 0; row < side; row++) {
      const int value = rows[row][column];
      histogram[value] += change;
      darker += change * (value < median);
    }
  };

  for (int x = -radius; x < radius; x++) add_column(x, 1);
  for (int x = 0; x < width; x++) {
    add_column(x + radius, 1);
    while (darker > half) darker -= histogram[--median];
    while (darker + histogram[median] <= half) darker += histogram[median++];
    filtered[y * width + x] = median;
    add_column(x - radius, -1);
  }
}

void solution_entry(const uint8_t* image, uint8_t* filtered, int width, int height, int radius) {
  cilk_for (int y = 0; y < height; y++) {
    filter_row(image, filtered, width, height, radius, y);
  }
}
