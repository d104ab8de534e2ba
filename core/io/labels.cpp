#include "core/io/labels.h"

namespace nearwalk {

std::vector<std::string> labels_of_array(VectorFile array) {
  if (!array.data.labels.empty()) return std::move(array.data.labels);
  if (array.dim != 1)
    throw InputError("{}: it has {} numbers a row, where a label is one.", array.data.name, array.dim);
  std::vector<std::string> labels;
  labels.reserve(array.rows);
  for (const std::int64_t number : array.integers) labels.push_back(std::to_string(number));
  return labels;
}

std::vector<std::string> read_labels(ByteInput& input, const LabelledRows& rows, const std::string& encoding,
                                     std::vector<std::string>& /*warnings*/) {
  const ReadOptions options{.role = FileRole::labels, .encoding = encoding};
  std::vector<std::string> labels = labels_of_array(read_vector_file(input, options));
  if (labels.size() < rows.count || (labels.size() > rows.count && !rows.more)) {
    input.fail("it has {} labels, but {} has {} rows.", labels.size(), rows.name, rows.count);
  }
  labels.resize(rows.count);
  return labels;
}

void attach_labels(VectorFile& file, std::vector<std::string> labels) {
  Dataset& data = file.data;
  for (std::size_t node = 0; node < data.ids.size(); ++node) labels[node].swap(labels[data.ids[node]]);
  labels.resize(data.size());
  data.labels = std::move(labels);
}

}  // namespace nearwalk
