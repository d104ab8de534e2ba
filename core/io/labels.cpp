#include "core/io/labels.h"

#include <algorithm>

#include "core/io/text/records.h"
#include "core/io/text/table_layout.h"
#include "core/io/words.h"

namespace nearwalk {
namespace {

/// The labels of a text file, of which the first may be a header.
struct TextLabels {
  std::vector<std::string> labels;
  bool header = false;  ///< It is likely to be one.
};

/// A comma parts columns only in a file named .csv; elsewhere it belongs to the label.
std::optional<char> label_delimiter(ByteInput& sample) {
  const std::string_view extension_means = extension_of(sample.name()) == "csv" ? "\t;," : "\t";
  for (const char delimiter : extension_means) {
    const std::vector<SampleRow> rows = sample_rows(sample, delimiter);
    const auto parted = std::ranges::count_if(rows, [](const SampleRow& row) { return row.cells.size() > 1; });
    if (2 * static_cast<std::size_t>(parted) > rows.size() || delimiter == ',') return delimiter;
  }
  return std::nullopt;
}

/// The column with the most telling name, else the first of words, else the last.
std::size_t label_column(const std::vector<SampleRow>& rows) {
  const std::vector<std::string>& names = rows[0].cells;
  const std::vector<ColumnKind> kinds =
      column_kinds(std::span(rows).subspan(rows.size() > 1 ? 1 : 0), names.size(), {});
  std::size_t column = 0;
  int best = 0;
  for (std::size_t i = 0; i < names.size(); ++i) {
    const int by_content = kinds[i] == ColumnKind::text ? 3 : kinds[i] == ColumnKind::empty ? 0 : 1;
    const int merit = merit_as_label(names[i]) > 1 ? merit_as_label(names[i]) : by_content;
    if (merit > best || (merit == 1 && best == 1)) column = i;
    best = std::max(best, merit);
  }
  return column;
}

/// Stops well beyond the labels that the rows need, since the rest would only be counted.
TextLabels read_text_labels(TextLines& lines, const LabelledRows& rows) {
  const std::size_t most = rows.more ? rows.count + 1 : 2 * rows.count + 1000;
  ByteInput sample = lines.sample();
  TextLabels text;
  LabelMemory memory;
  const auto keep = [&](std::string_view label) {
    memory.add(label, sample);
    text.labels.emplace_back(label);
  };
  const std::optional<char> delimiter = label_delimiter(sample);
  const std::vector<SampleRow> first = delimiter ? sample_rows(sample, *delimiter) : std::vector<SampleRow>();
  if (first.empty()) {
    for (auto line = lines.next(); line && text.labels.size() < most; line = lines.next()) {
      keep(trimmed(*line));
    }
    // An empty line is an empty label, unless there are too many lines with it.
    while (text.labels.size() > rows.count && text.labels.back().empty()) text.labels.pop_back();
    if (!rows.more && text.labels.size() > rows.count + 1) std::erase(text.labels, "");
  } else {
    const std::size_t column = label_column(first);
    for (Records records(lines, *delimiter); text.labels.size() < most && records.next();) {
      keep(column < records.cells().size() ? records.cells()[column] : "");
    }
    // The Embedding Projector's rule: several columns have a header.
    text.header = first[0].cells.size() > 1 && (first[0].cells[0].empty() || !is_number(first[0].cells[0]));
  }
  if (text.labels.size() > 1) {
    const bool pandas = delimiter && text.labels[0] == "0" && !is_number(text.labels[1]);
    const bool over_numbers =
        !is_number(text.labels[0]) && std::all_of(text.labels.begin() + 1, text.labels.end(), is_number);
    text.header = text.header || pandas || over_numbers || merit_as_label(text.labels[0]) > 0;
  }
  return text;
}

std::vector<std::string> labels_of_text(ByteInput& input, const LabelledRows& rows, const std::string& encoding,
                                        std::vector<std::string>& warnings) {
  TextLines lines(input, encoding);
  auto [labels, header] = read_text_labels(lines, rows);
  if (header && labels.size() > rows.count) {
    if (rows.more) {
      warnings.push_back(
          fmt::format("{}: its first line, with {}, was taken as a header.", input.name(), excerpt(labels[0])));
    }
    labels.erase(labels.begin());
  } else if (!rows.more && labels.size() == rows.count + 1) {
    input.fail("it has {} labels, but {} has {} rows. If {} is a header, remove it or call it label.", labels.size(),
               rows.name, rows.count, excerpt(labels[0]));
  } else if (header && labels.size() == rows.count) {
    warnings.push_back(fmt::format("{}: its first line looks like a header, but the rows need it as a label: {}.",
                                   input.name(), excerpt(labels[0])));
  }
  if (!rows.more && !lines.input().at_end() && labels.size() > rows.count) {
    input.fail("it has over {} labels, but {} has {} rows.", labels.size(), rows.name, rows.count);
  }
  std::size_t repaired = 0;
  for (std::string& label : labels) repaired += repair_utf8(label) ? 1 : 0;
  if (repaired > 0) warnings.push_back(encoding_warning(input.name(), repaired));
  return std::move(labels);
}

}  // namespace

void LabelMemory::add(std::string_view label, const ByteInput& input) {
  constexpr std::size_t bytes_between_looks = std::size_t{64} << 20;
  if (bytes_ += sizeof(std::string) + label.size(); bytes_ > bytes_between_looks) {
    require_memory(static_cast<double>(2 * std::exchange(bytes_, 0)), input.name() + ": its further labels");
  }
}

std::string encoding_warning(const std::string& file, std::size_t labels) {
  return fmt::format(
      "{}: {} of its labels are not UTF-8, and show \ufffd. --encoding names another encoding, such as "
      "windows-1252.",
      file, labels);
}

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
                                     std::vector<std::string>& warnings) {
  std::vector<std::string> labels = looks_like_text(input.peek(4096))
                                        ? labels_of_text(input, rows, encoding, warnings)
                                        : labels_of_array(read_vector_file(input, {.role = FileRole::labels}));
  if (labels.size() < rows.count || (labels.size() > rows.count && !rows.more)) {
    input.fail("it has {} labels, but {} has {} rows.", labels.size(), rows.name, rows.count);
  }
  labels.resize(rows.count);
  return labels;
}

const Attribute* fittest_label(const Attributes& attributes) {
  const Attribute* label = nullptr;
  int best = 0;
  for (const Attribute& column : attributes.columns()) {
    const std::string_view name = std::string_view(column.name()).substr(column.name().rfind('.') + 1);
    const int merit = std::max(merit_as_label(name), column.is_numeric() ? 0 : names_an_index(name) ? 2 : 3);
    if (merit > best) label = &column;
    best = std::max(best, merit);
  }
  return label;
}

std::optional<std::string> label_by_attribute(VectorFile& file, std::size_t count, const ByteInput& input) {
  const Attribute* label = fittest_label(file.attributes);
  if (label == nullptr) return std::nullopt;
  LabelMemory memory;
  file.data.labels.reserve(count);
  for (NodeId node = 0; node < count; ++node)
    memory.add(file.data.labels.emplace_back(label->shown(file.data.id(node))), input);
  return label->name();
}

void attach_labels(VectorFile& file, std::vector<std::string> labels) {
  Dataset& data = file.data;
  for (std::size_t node = 0; node < data.ids.size(); ++node) labels[node].swap(labels[data.ids[node]]);
  labels.resize(data.size());
  data.labels = std::move(labels);
}

}  // namespace nearwalk
