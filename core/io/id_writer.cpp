#include "core/io/id_writer.h"

#include <utility>

#include "core/runtime/error.h"

namespace nearwalk {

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
      file_.write((node == no_answer ? "-1" : points.id_text(node)) + (++at % width == 0 ? '\n' : ' '));
    } else if (std::in_range<std::int32_t>(id)) {
      put_word(id);
    } else {
      throw InputError("{}: {} does not fit ibin's 32 bits. A name that ends in .txt takes any id.", path_,
                       points.id_text(node));
    }
  }
  file_.commit();
}

}  // namespace nearwalk
