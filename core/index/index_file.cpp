#include "core/index/index_file.h"

#include <algorithm>
#include <array>
#include <numeric>

#include "core/index/index_readers.h"
#include "core/io/file_kind.h"
#include "core/io/labels.h"
#include "core/io/limits.h"
#include "core/tuned/saved_index.h"

namespace nearwalk {
namespace {

struct IndexFormat {
  std::string_view beginning;
  IndexFile (*read)(ByteInput&, const Settings&);
};

/// A new kind of index needs a row here, and its beginning in core/io/file_kind.cpp.
constexpr std::array index_formats = {
    IndexFormat{std::string_view("\0\0\0\0\0\0\0\0", 8), read_hnswlib_index},
    IndexFormat{"I", read_faiss_index},
    IndexFormat{"NEARWALK", read_saved_index},
};

std::vector<std::string> labels_in_file(const Settings& settings, const LabelledRows& rows,
                                        std::vector<std::string>& warnings, const Job& job) {
  ByteInput input = ByteInput::open(settings.labels, job);
  return read_labels(input, rows, settings.encoding, warnings);
}

/// Row i of the file labels id i. Where the ids are too scattered for that, it has a row an element, by ascending id.
std::vector<std::string> labels_by_id(const Dataset& points, const Settings& settings,
                                      std::vector<std::string>& warnings, const Job& job) {
  std::vector<NodeId> by_id(points.size());
  std::iota(by_id.begin(), by_id.end(), NodeId{0});
  std::ranges::stable_sort(by_id, {}, [&](NodeId node) { return points.id(node); });
  const std::int64_t highest = points.id(by_id.back());
  std::vector<std::string> labels(points.size());
  if (points.id(by_id.front()) >= 0 && highest < static_cast<std::int64_t>(max_file_rows)) {
    try {
      const auto rows =
          labels_in_file(settings, {static_cast<std::size_t>(highest) + 1, true, points.name}, warnings, job);
      for (NodeId node = 0; node < points.size(); ++node) labels[node] = rows[points.id(node)];
      return labels;
    } catch (const InputError&) {
      if (static_cast<std::size_t>(highest) < points.size()) throw;
    }
  }
  auto rows = labels_in_file(settings, {points.size(), false, points.name}, warnings, job);
  for (std::size_t row = 0; row < rows.size(); ++row) labels[by_id[row]] = std::move(rows[row]);
  warnings.push_back(fmt::format("{} has no row for the id {}, so its rows are taken in ascending order of id.",
                                 settings.labels, highest));
  return labels;
}

}  // namespace

IndexFile read_index_file(ByteInput& input, const Settings& settings) {
  const std::string_view head = input.peek(64);
  if (head.empty()) input.fail("the file is empty.");
  // Text that begins with an I is no index: every header has a zero byte.
  const bool binary = head.find('\0') != std::string_view::npos;
  for (const IndexFormat& format : index_formats) {
    if (binary && head.starts_with(format.beginning)) return format.read(input, settings);
  }
  if (const auto advice = foreign_file_advice(head)) input.fail("{}", *advice);
  input.fail("this is no index of hnswlib, faiss or nearwalk build. A file of vectors is opened with --data.");
}

Source read_index(const Settings& settings, const Job& job) {
  ByteInput input = ByteInput::open(settings.index, job);
  IndexFile index = read_index_file(input, settings);
  Source source{.graph = std::make_shared<Graph>(std::move(index.graph)), .warnings = std::move(index.warnings)};
  if (!settings.labels.empty()) index.points.labels = labels_by_id(index.points, settings, source.warnings, job);
  source.points = std::make_shared<Dataset>(std::move(index.points));
  source.own_queries = std::move(index.own_queries);
  source.saved = std::move(index.saved);
  return source;
}

}  // namespace nearwalk
