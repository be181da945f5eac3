# SPDX-License-Identifier: GPL-2.0-or-later
# Prints the enumerations of protocol.h, and the offsets of its structures' fields, as Java.

function fail(message) {
  print "protocol.h: " message > "/dev/stderr"
  exit 1
}

function constant(name, value) {
  print "  public static final int " name " = " value ";"
}

function constants(body,    count, items, i, sides) {
  count = split(body, items, ",")
  for (i = 1; i <= count; i++) {
    if (split(items[i], sides, "=") == 2) constant(sides[1], sides[2])
    else if (items[i] ~ /[A-Z]/) fail(items[i] " needs a value")
  }
}

function offsets(name, body,    count, fields, i, words, at) {
  gsub(/[A-Z]/, "_&", name)
  name = toupper(substr(name, 2))
  count = split(body, fields, ";")
  for (i = 1; i < count; i++) {
    gsub(/[][]/, " ", fields[i])
    if (split(fields[i], words, " ") == 2) words[3] = 1
    if (!(words[1] in BYTES) || fields[i] ~ /,/) fail("cannot lay out" fields[i])
    if (at % BYTES[words[1]]) fail(words[2] " would need padding")
    constant(name "_" toupper(words[2]), at + 0)
    at += BYTES[words[1]] * words[3]
  }
  constant(name "_BYTES", at)
}

!/^#/ {
  sub(/\/\/.*/, "")
  text = text " " $0
}

END {
  BYTES["Char"] = BYTES["UChar"] = 1
  BYTES["Int"] = BYTES["UInt"] = 4
  BYTES["Long"] = BYTES["ULong"] = 8
  print "package dev.faultline.analyzer.record.ring;\n"
  print "/** Generated from the recorder's protocol.h, which explains each name. */"
  print "public final class Protocol {\n  private Protocol() {}"
  while (match(text, /(enum|struct) *\{[^}]*\} *[A-Za-z]*;/)) {
    split(substr(text, RSTART, RLENGTH - 1), parts, /[{}] */)
    text = substr(text, RSTART + RLENGTH)
    if (parts[1] ~ /struct/) offsets(parts[3], parts[2])
    else if (parts[3] == "") constants(parts[2])
    else if (parts[2] ~ /=/) fail(parts[3] " must not give values")
    else print "  public enum " parts[3] " { " parts[2] "}"
  }
  print "}"
}
