#include <stdio.h>
#include <stdlib.h>

int main(void) {
  long n;
  if (scanf("%ld", &n) != 1) return 1;

  char* is_composite = calloc(n + 1, 1);
  for (long p = 2; p * p <= n; p++) {
    if (is_composite[p]) continue;
    for (long multiple = p * p; multiple <= n; multiple += p) is_composite[multiple] = 1;
  }

  long count = 0, widest = 0, last = 2;
  for (long p = 2; p <= n; p++) {
    if (is_composite[p]) continue;
    count++;
    if (p - last > widest) widest = p - last;
    last = p;
  }
  printf("%ld %ld\n", count, widest);
}
