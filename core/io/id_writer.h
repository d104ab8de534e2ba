#pragma once

#include <limits>

#include "core/runtime/atomic_file.h"
#include "core/space/dataset.h"

namespace nearwalk {

/// Stands where a search found fewer answers than were asked for.
inline constexpr NodeId no_answer = std::numeric_limits<NodeId>::max();

/// A file of ids, a row a query with -1 for none, that appears whole or not at all. Its name says which kind: ibin, or
/// text with the ids split by spaces.
class IdWriter {
 public:
  /// Another name, or a place that cannot be written, is an InputError, so that it is known before the work is done.
  explicit IdWriter(const std::string& path);

  /// The ids of `nodes`, `width` to a row. One that does not fit ibin's 32 bits is an InputError.
  void write(const Dataset& points, std::span<const NodeId> nodes, std::size_t width);

 private:
  std::string path_;
  bool as_text_;
  AtomicFile file_;
};

}  // namespace nearwalk
