// A Chroma store is several files, too large to be an input. So the input is a list of changes to the fixture's store:
// a byte picks the collection, and then every five pick a file, a place in it, and the byte to put there.

#include <algorithm>
#include <array>
#include <cstdlib>
#include <filesystem>
#include <fstream>
#include <iterator>

#include "core/index/index_file.h"
#include "core/index/searcher.h"

namespace nearwalk {
namespace {

namespace fs = std::filesystem;

std::vector<std::pair<fs::path, std::string>> files_of_store() {
  std::vector<std::pair<fs::path, std::string>> files;
  for (const auto& entry : fs::recursive_directory_iterator(CHROMA_STORE)) {
    if (!entry.is_regular_file() || entry.file_size() == 0) continue;
    std::ifstream file(entry.path(), std::ios::binary);
    files.emplace_back("store" / fs::relative(entry.path(), CHROMA_STORE),
                       std::string(std::istreambuf_iterator<char>(file), {}));
  }
  std::ranges::sort(files);
  return files;
}

void open_changed_store(std::span<const std::uint8_t> changes) {
  static const auto whole = files_of_store();
  auto files = whole;
  for (std::size_t at = 1; at + 5 <= changes.size(); at += 5) {
    std::string& bytes = files[std::min<std::size_t>(changes[at] % 16, files.size() - 1)].second;
    bytes[(changes[at + 1] << 16 | changes[at + 2] << 8 | changes[at + 3]) % bytes.size()] =
        static_cast<char>(changes[at + 4]);
  }
  for (const auto& [path, bytes] : files) {
    fs::create_directories(path.parent_path());
    std::ofstream(path, std::ios::binary) << bytes;
  }
  const IndexFile index =
      read_index_file("store", {.collection = std::array{"flushed", "logged", "new"}[changes[0] % 3]}, {});
  if (Searcher(index, {.beam = 9}).search((*index.points)[0], 0, {}).answers.size() > 1) std::abort();
}

}  // namespace
}  // namespace nearwalk

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  try {
    if (size > 0) nearwalk::open_changed_store({data, size});
  } catch (const nearwalk::InputError&) {
    return 0;
  }
  return 0;
}
