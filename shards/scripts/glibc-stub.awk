# Turns the symbols of one of Zig's glibc stubs (llvm-readelf --dyn-syms) into the assembly of another, and writes its
# version script to the file `versions`. The new stub has no version above `floor`, and keeps glibc's aliases at one
# address: a program that copies `environ` must take `__environ` along, or libc fills in the other copy.
BEGIN {
  split("_environ environ __environ environ __tzname tzname __timezone timezone __daylight daylight " \
        "__progname program_invocation_short_name __progname_full program_invocation_name __signgam signgam", pairs)
  for (i = 1; i in pairs; i += 2) aliasOf[pairs[i]] = pairs[i + 1]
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
    print types[i] == "FUNC" ? ".text" : types[i] == "TLS" ? ".section .tbss,\"awT\",%nobits" : ".data"
    if (!(place in placed)) printf ".balign 16\n.Lat_%s:\n.zero %d\n", place, sizes[i] ? sizes[i] : 4
    placed[place] = 1
    printf ".globl stub%d\n.set stub%d, .Lat_%s\n.size stub%d, %d\n", i, i, place, i, sizes[i]
    printf ".type stub%d, %%%s\n", i, types[i] == "FUNC" ? "function" : types[i] == "TLS" ? "tls_object" : "object"
    printf ".symver stub%d, %s%s%s, remove\n", i, names[i], isDefault ? "@@" : "@", versionOf[i]
    if (!(versionOf[i] in listed)) print versionOf[i] " { };" > versions
    listed[versionOf[i]] = 1
  }
}
