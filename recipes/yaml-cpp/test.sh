cat >check.cpp <<'SOURCE'
#include <yaml-cpp/yaml.h>
int main() {
  if (YAML::Load("{primes: [2, 3, 5]}")["primes"][2].as<int>() != 5) return 1;
  try {
    YAML::Load("[unclosed");
  } catch (const YAML::ParserException &error) {
    return error.msg.empty();
  }
  return 2;
}
SOURCE
c++ check.cpp -o "check$exeext" -lyaml-cpp
run_target ./check
