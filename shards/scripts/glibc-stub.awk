# Turns the symbols of one of Zig's glibc stubs (llvm-readelf --dyn-syms) into the assembly of another, and writes its
# version script to the file `versions`. The new stub has no version above `floor`, and keeps glibc's aliases at one
# address: a program that copies `environ` must take `__environ` along, or libc fills in the other copy.
BEGIN {
  split("_environ environ __environ environ __tzname tzname __timezone timezone __daylight daylight " \
        "__progname program_invocation_short_name __progname_full program_invocation_name __signgam signgam", pairs)
  for (i = 1; i in pairs; i += 2) {
    aliasOf[pairs[i]] = pairs[i + 1]
    # GNU ld follows an alias only from a weak name to a strong one.
    isWeak[pairs[i + 1]] = 1
  }
  isWeak["_environ"] = 1
}

function rank(version,    parts) {
  split(version, parts, /[_.]/)
  return parts[3] * 1000 + parts[4]
}

$NF ~ /@GLIBC_/ && $(NF - 1) != "UND" {
  split($NF, parts, /@+/)
  if (rank(parts[2]) > rank("GLIBC_" floor)) next
  count++
  names[count] = parts[1]; versionOf[count] = parts[2]; types[count] = $4; sizes[count] = $3
  if (!(parts[1] in newest) || rank(parts[2]) > rank(newest[parts[1]])) newest[parts[1]] = parts[2]
}

END {
  for (i = 1; i <= count; i++) {
    isDefault = newest[names[i]] == versionOf[i]
    place = isDefault ? (names[i] in aliasOf ? aliasOf[names[i]] : names[i]) : i
    if (!(place in labels)) { places[++placeCount] = place; first[place] = i }
    labels[place] = labels[place] "stub" i ":\n"
    printf ".%s stub%d\n.size stub%d, %d\n", names[i] in isWeak ? "weak" : "globl", i, i, sizes[i]
    printf ".type stub%d, %%%s\n", i, types[i] == "FUNC" ? "function" : types[i] == "TLS" ? "tls_object" : "object"
    printf ".symver stub%d, %s%s%s, remove\n", i, names[i], isDefault ? "@@" : "@", versionOf[i]
    if (!(versionOf[i] in listed)) print versionOf[i] " { };" > versions
    listed[versionOf[i]] = 1
  }
  for (n = 1; n <= placeCount; n++) {
    i = first[places[n]]
    print types[i] == "FUNC" ? ".text" : types[i] == "TLS" ? ".section .tbss,\"awT\",%nobits" : ".data"
    printf ".balign 16\n%s.zero %d\n", labels[places[n]], sizes[i] ? sizes[i] : 4
  }
}
