#include "core/io/parts.h"

#include <algorithm>

#include "core/io/words.h"

namespace nearwalk {
namespace {

std::string_view without_folders(std::string_view name) { return name.substr(name.rfind('/') + 1); }

bool has_word_among(std::string_view name, std::initializer_list<std::string_view> words) {
  for (std::size_t at = 0; at < name.size();) {
    const std::size_t end = std::min(name.find_first_of("._- ", at), name.size());
    if (is_one_of(name.substr(at, end - at), words)) return true;
    at = end + 1;
  }
  return false;
}

}  // namespace

Part part_named(std::string_view name) {
  name = without_folders(name);
  const bool of_queries = has_word_among(name, {"query", "queries", "test", "t10k", "xq"});
  if (has_word_among(name, {"distances", "dis", "learn", "ids", "val", "valid", "validation"})) return Part::unknown;
  if (has_word_among(name, {"groundtruth", "neighbors", "neighbours", "truth", "gt"})) return Part::truth;
  if (has_word_among(name, {"labels", "label", "y", "words", "names", "vocab", "metadata"})) {
    return of_queries ? Part::query_labels : Part::labels;
  }
  if (of_queries) return Part::queries;
  const bool of_points = has_word_among(name, {"base", "train", "x", "xb", "data", "embedding", "embeddings", "emb",
                                               "vector", "vectors", "vec", "values", "features"});
  return of_points ? Part::points : Part::unknown;
}

Part part_for(FileRole role) {
  if (role == FileRole::points) return Part::points;
  return role == FileRole::queries ? Part::queries : role == FileRole::truth ? Part::truth : Part::labels;
}

bool field_names(std::string_view field, std::string_view name) {
  const std::string_view file = without_folders(name);
  return field == name || field == file || field == file.substr(0, file.rfind('.')) ||
         (field.starts_with('/') && field.substr(1) == name);
}

std::string choose_part(const ByteInput& input, const std::vector<std::string>& names, const ReadOptions& options) {
  const auto only = [&](const auto& suits) {
    return std::ranges::count_if(names, suits) == 1 ? &*std::ranges::find_if(names, suits) : nullptr;
  };
  const std::string& field = options.field;
  const std::string* chosen = nullptr;
  if (field.empty()) {
    chosen = only([&](const std::string& name) { return part_named(name) == part_for(options.role); });
    if (names.size() == 1) chosen = names.data();
  } else {
    chosen = only([&](const std::string& name) { return field_names(field, name); });
    if (chosen == nullptr)
      chosen = only([&](const std::string& name) { return name.find(field) != std::string::npos; });
  }
  if (chosen != nullptr) return *chosen;
  if (names.empty()) input.fail("nothing in it is a table of numbers.");
  if (!field.empty()) input.fail("--field {} does not pick one of {}.", field, listed(names));
  input.fail("it holds {}. {}", listed(names),
             options.wants_integers() ? "Save the one that is meant by itself."
                                      : "--field picks one, by a piece of its name.");
}

}  // namespace nearwalk
