cat >check.c <<'SOURCE'
#include <string.h>
#include <zlib.h>
int main(void) {
  Bytef text[4000] = "a text", packed[4000], unpacked[4000];
  uLongf packed_size = sizeof packed, size = sizeof unpacked;
  return compress(packed, &packed_size, text, sizeof text) || uncompress(unpacked, &size, packed, packed_size) ||
         packed_size > 100 || memcmp(text, unpacked, sizeof text) || crc32(0, (Bytef *)"123456789", 9) != 0xcbf43926;
}
SOURCE
# shellcheck disable=SC2046
cc check.c -o "check$exeext" $(pkg-config --cflags --libs zlib)
run_target ./check
