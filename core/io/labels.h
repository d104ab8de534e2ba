#pragma once

#include <string>
#include <vector>

#include "core/io/vector_file.h"

namespace nearwalk {

/// The rows that a file of labels must cover.
struct LabelledRows {
  std::size_t count = 0;
  bool more = false;  ///< The file of vectors goes on, so the labels may too.
  std::string name;   ///< Of the file of vectors, for messages.
};

/// A label for each row, in UTF-8: from lines of text, the Embedding Projector's metadata, a CSV file, or an array of
/// integers or strings. A file with another number of labels is an InputError.
[[nodiscard]] std::vector<std::string> read_labels(ByteInput& input, const LabelledRows& rows,
                                                   const std::string& encoding, std::vector<std::string>& warnings);

/// Gives each of the file's rows that was kept its label, out of one for every row.
void attach_labels(VectorFile& file, std::vector<std::string> labels);

/// The column that would make the best labels, by its name and kind; null if none would do.
[[nodiscard]] const Attribute* fittest_label(const Attributes& attributes);

/// Labels the first `count` rows that were kept by the attribute that is fittest for it, and gives that one's name.
std::optional<std::string> label_by_attribute(VectorFile& file, std::size_t count, const ByteInput& input);

/// Counts the bytes of a file's labels as they are kept, and refuses the file before they fill the memory.
class LabelMemory {
 public:
  void add(std::string_view label, const ByteInput& input);

 private:
  std::size_t bytes_ = 0;  ///< Since memory was last looked at.
};

[[nodiscard]] std::string encoding_warning(const std::string& file, std::size_t labels);

/// The labels in an array that was read in that role.
[[nodiscard]] std::vector<std::string> labels_of_array(VectorFile array);

}  // namespace nearwalk
