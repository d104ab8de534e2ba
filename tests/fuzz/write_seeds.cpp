// Writes a small file of each format into a folder, in the form that fuzz_vectors takes.

#include <fstream>

#include "tests/core/io/samples.h"

int main(int argc, char** argv) {
  if (argc != 2) return 2;
  const nearwalk::test::Rows rows = {{1, 2.5, 3}, {4, 5, 6.25}, {7, 8, 9}};
  nearwalk::test::Members seeds = {
      {"words.npy", nearwalk::test::npy_header("|S2", "3,") + "abcdef"},
      {"remarks.txt", "# id x y\n0 1,5 \u22122 far left\n1 NA 1e3 up\n2 1.234,5 +7 down\n"},
      {"set.tar", nearwalk::test::tar_of({{"base.csv", "1,2\n"}, {"query.csv", "3,4\n"}}).substr(0, 2000)},
  };
  for (const auto& format : nearwalk::test::sample_formats()) seeds.emplace_back(format.name, format.write(rows));
  for (const auto& [name, bytes] : seeds) {
    for (const char role : {'\0', '\2', '\3'}) {
      std::ofstream file(std::string(argv[1]) + "/" + std::to_string(role) + name, std::ios::binary);
      if (!(file << role << name << '\n' << bytes)) return 1;
    }
  }
}
