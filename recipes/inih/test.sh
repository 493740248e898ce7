cat >check.cpp <<'SOURCE'
#include <INIReader.h>
int main() {
  const std::string text = "[server]\nname = a name that is too long to be kept inline\nport = 8080\n";
  const INIReader reader(text.data(), text.size());
  return reader.GetInteger("server", "port", 0) != 8080 || reader.Get("server", "name", "").size() != 41;
}
SOURCE
c++ check.cpp -o "check$exeext" -lINIReader -linih
run_target ./check
