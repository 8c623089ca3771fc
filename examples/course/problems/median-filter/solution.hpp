#pragma once

#include <cstdint>

// Sets each pixel of `filtered` to the median of the pixels of `image` within `radius` of it in both directions.
void solution_entry(const uint8_t* image, uint8_t* filtered, int width, int height, int radius);
