// Includes a Speedcode problem as its own driver does. input.hpp relies on what comes before it.
#pragma once

#define USING_SPEEDCODE_INPUT_SPEC 1

#include <cilk/cilk.h>
#include <nanobench.h>
#include <sys/time.h>
#include <time.h>
#include <unistd.h>

#include <algorithm>
#include <atomic>
#include <cassert>
#include <cmath>
#include <cstdint>
#include <cstdio>
#include <cstdlib>
#include <cstring>
#include <fstream>
#include <iomanip>
#include <iostream>
#include <nlohmann/json.hpp>
#include <optional>
#include <random>
#include <sstream>
#include <string>
#include <vector>
#ifdef __SSE2__
#include <emmintrin.h>
#endif

// The order matters.
#include "solution.hpp"
#include "inputschema.cpp"

namespace Driver {
inline std::string get_datafile_path(const std::string& name) { return "data/" + name; }
#if __has_include("get_time.h")
#include "get_time.h"
#endif
}  // namespace Driver

namespace forkjudge {

inline quicktype::Inputschema read_input(FILE* file) {
  quicktype::Inputschema input;
  quicktype::from_json(nlohmann::json::parse(file), input);
  return input;
}

}  // namespace forkjudge
