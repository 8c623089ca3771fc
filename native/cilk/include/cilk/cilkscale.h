#pragma once

#include "../forkjudge/wsp.h"

#ifdef __cplusplus
// OpenCilk's header includes these two, and programs come to rely on it.
#include <fstream>
#include <iostream>

inline wsp_t operator+(wsp_t left, const wsp_t &right) { return wsp_add(left, right); }
inline wsp_t operator-(wsp_t left, const wsp_t &right) { return wsp_sub(left, right); }
inline wsp_t &operator+=(wsp_t &left, const wsp_t &right) { return left = left + right; }
inline wsp_t &operator-=(wsp_t &left, const wsp_t &right) { return left = left - right; }
inline std::ostream &operator<<(std::ostream &stream, const wsp_t &measured) {
  return stream << __fj_describe(measured, ", ");
}
#endif
