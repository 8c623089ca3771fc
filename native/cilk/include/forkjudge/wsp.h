// Cilkscale's calls. Outside the work-span and region-timing builds they give zeros and print nothing.
#pragma once

#include <stdint.h>

typedef int64_t raw_duration_t;

// In nanoseconds.
typedef struct wsp_t {
  raw_duration_t work, span, bspan;
} wsp_t;

#ifdef __cplusplus
extern "C" {
#endif

wsp_t wsp_getworkspan(void);
void wsp_dump(wsp_t measured, const char *tag);
// The figures of a row without its tag, or "" when nothing is measured. It lasts until the next call.
const char *__fj_describe(wsp_t measured, const char *separator);

#ifdef __cplusplus
}
#endif

static __inline__ wsp_t wsp_zero(void) {
  wsp_t zero = {0, 0, 0};
  return zero;
}

static __inline__ wsp_t wsp_add(wsp_t left, wsp_t right) {
  wsp_t sum = {left.work + right.work, left.span + right.span, left.bspan + right.bspan};
  return sum;
}

static __inline__ wsp_t wsp_sub(wsp_t left, wsp_t right) {
  wsp_t difference = {left.work - right.work, left.span - right.span, left.bspan - right.bspan};
  return difference;
}
