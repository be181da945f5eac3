# SPDX-License-Identifier: GPL-2.0-or-later
# Reads the disassembly of the linked recorder, and fails unless Valgrind's core calls the wrapper of
# each function in `wraps`. The linker says nothing when it finds no call to redirect.

/^[0-9a-f]+ <.*>:$/ { in_wrapper = $2 ~ /^<__wrap_/; next }

!in_wrapper && $NF ~ /^<__wrap_[^+]*>$/ { called[$NF] = 1 }

END {
  count = split(wraps, names, " ")
  for (i = 1; i <= count; i++) {
    if (!(("<__wrap_" names[i] ">") in called)) lost = lost " " names[i]
  }
  if (lost != "") {
    print "The recorder cannot stand in front of these functions of this Valgrind:" lost > "/dev/stderr"
    print "Use a Valgrind that was built without link-time optimisation (--enable-lto)." > "/dev/stderr"
    exit 1
  }
}
