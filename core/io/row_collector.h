#pragma once

#include <span>
#include <string_view>

#include "core/io/labels.h"
#include "core/io/text/cell.h"
#include "core/io/vector_file.h"

namespace nearwalk {

/// A file with no rows, which a folder of shards may have among the others.
class NoRows : public InputError {
 public:
  explicit NoRows(const std::string& file) : InputError("{}: it holds no rows.", file) {}
};

/// Where every reader puts its rows, so that the limits, --limit, memory, nan and inf are dealt with once.
/// A reader asks for room, fills it, and accepts it.
class RowCollector {
 public:
  /// `rows` is how many the file holds, if that is known: their memory is then asked for at once.
  RowCollector(const ByteInput& input, const ReadOptions& options, std::uint64_t dim,
               std::optional<std::uint64_t> rows = std::nullopt);

  /// For rows that each tell their own length, or have no vector. dim() is 0 until set_dim().
  RowCollector(const ByteInput& input, const ReadOptions& options) : input_(input), options_(options) {}
  void set_dim(std::uint64_t dim, std::optional<std::uint64_t> rows = std::nullopt);

  [[nodiscard]] std::size_t dim() const { return file_.dim; }
  /// Those accepted so far, with those skipped.
  [[nodiscard]] std::size_t rows() const { return file_.rows; }
  /// How many of the next `count` rows the limit lets in.
  [[nodiscard]] std::size_t wanted(std::uint64_t count) const;
  [[nodiscard]] bool full() const { return wanted(1) == 0; }
  [[nodiscard]] bool wants_integers() const { return options_.wants_integers(); }

  [[nodiscard]] std::span<float> room(std::size_t count);
  [[nodiscard]] std::span<std::int64_t> integer_room(std::size_t count);
  /// Parses a row's cells into the room, without accepting them. Gives the place of one that is no number.
  [[nodiscard]] std::optional<std::size_t> parse(std::span<const std::string_view> cells, Notation notation);

  /// Checks the rows just written. A text reader gives their line, for messages.
  void accept(std::size_t count, std::size_t line = 0);
  /// A row with no vector: an InputError, or with --skip-bad-rows a row that is left out.
  void skip_vacant(std::size_t line = 0);

  /// Labels the row just accepted, unless it was skipped.
  void label(std::string_view text);

  /// `more` says that the file has rows after these.
  [[nodiscard]] VectorFile finish(bool more);
  /// In place of all the above, for rows that are searched as they are stored.
  [[nodiscard]] VectorFile adopt(const Vectors& stored, bool more);
  /// Refuses more rows than can be read, before any of them is.
  void require_within_limit(std::size_t count) const;

 private:
  void reserve(std::size_t count);
  void grow_for(std::size_t count);
  [[nodiscard]] std::string place(std::size_t line) const;
  void leave_out();
  [[nodiscard]] bool usable(Point row, std::size_t line) const;
  void keep_usable(std::size_t count, std::size_t line);

  const ByteInput& input_;
  const ReadOptions& options_;
  VectorFile file_;
  BulkVector<float> values_;
  std::size_t capacity_ = 0;
  std::size_t kept_ = 0;
  std::size_t vacant_ = 0;
  std::string vacant_places_;  ///< The first few.
  LabelMemory label_memory_;
  std::size_t repaired_labels_ = 0;
  float safe_magnitude_ = 0;
};

}  // namespace nearwalk
