cat >check.c <<'SOURCE'
#include <png.h>
int main(void) {
  png_byte pixels[16 * 16] = {1, 2, 3}, read[sizeof pixels];
  png_image out = {.version = PNG_IMAGE_VERSION, .width = 16, .height = 16}, in = {.version = PNG_IMAGE_VERSION};
  if (!png_image_write_to_file(&out, "check.png", 0, pixels, 0, NULL)) return 1;
  if (!png_image_begin_read_from_file(&in, "check.png") || !png_image_finish_read(&in, NULL, read, 0, NULL)) return 2;
  return read[2] != 3;
}
SOURCE
cc check.c -o "check$exeext" -lpng16
run_target ./check
file check.png | grep 'PNG image data, 16 x 16'
