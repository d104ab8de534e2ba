#include "core/io/id_writer.h"

#include <algorithm>
#include <utility>

#include "core/runtime/error.h"

namespace nearwalk {

namespace {

/// An id that has blanks or quotes in it is written as a string of JSON.
std::string id_as_word(const std::string& id) {
  const auto is_special = [](unsigned char letter) { return letter <= ' ' || letter == '"'; };
  if (!id.empty() && std::ranges::none_of(id, is_special)) return id;
  std::string word = "\"";
  for (const char letter : id) {
    word += is_special(letter) || letter == '\\' ? fmt::format("\\u{:04x}", static_cast<int>(letter))
                                                 : std::string(1, letter);
  }
  return word + '"';
}

}  // namespace

IdWriter::IdWriter(const std::string& path) : path_(path), as_text_(path.ends_with(".txt")), file_(path) {
  if (!as_text_ && !path.ends_with(".ibin")) throw InputError("--answers {}: end its name in .txt or .ibin.", path);
}

void IdWriter::write(const Dataset& points, std::span<const NodeId> nodes, std::size_t width) {
  const auto put_word = [&](std::size_t number) {
    const auto word = static_cast<std::uint32_t>(number);
    file_.write({reinterpret_cast<const char*>(&word), sizeof word});
  };
  if (!as_text_) {
    put_word(nodes.size() / width);
    put_word(width);
  }
  for (std::size_t at = 0; const NodeId node : nodes) {
    const std::int64_t id = node == no_answer ? -1 : points.id(node);
    if (as_text_) {
      file_.write((node == no_answer ? "-1" : id_as_word(points.id_text(node))) + (++at % width == 0 ? '\n' : ' '));
    } else if (std::in_range<std::int32_t>(id) && (points.text_ids.empty() || !points.ids.empty())) {
      put_word(id);
    } else {
      throw InputError("{}: {} does not fit ibin's 32 bits. A name that ends in .txt takes any id.", path_,
                       node == no_answer ? "a text" : points.id_text(node));
    }
  }
  file_.commit();
}

}  // namespace nearwalk
