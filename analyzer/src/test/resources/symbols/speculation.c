// A function's name says whether an optimiser makes one of its loads ahead of the load's condition.
struct pair {
  long low, high;
};
struct slot {
  _Bool taken;
  int rank;
};
long tip, mask, total;
void pause_briefly(void);

long gcc_picks_a_member(const struct pair *pair, int low) { return low ? pair->low : pair->high; }

_Bool clang_joins_two_tests(const struct slot slots[static 1]) {
  return slots->taken && slots->rank > 3;
}

long clang_hoists_from_a_loop(const char *served, int count) {
  long sum = 0;
  for (int i = 0; i < count; i++) {
    if (!served[i]) continue;
    sum += tip;
  }
  return sum;
}

long never_when_both_are_read(const struct pair *pair) {
  return pair->low > pair->high ? pair->low : pair->high;
}

long never_without_a_condition(int wanted) {
#if defined(__GNUC__) && (1)
  long early = tip;
#endif
  pause_briefly();
  return wanted ? early : 0;
}

void never_behind_a_branch(long bits) {
  if (bits > 7) {
    pause_briefly();
    total = bits & mask;
  }
}

int never_in_the_first_test(int other) { return total > 0 && other > 0; }
