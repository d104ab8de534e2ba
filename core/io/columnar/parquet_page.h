#pragma once

#include "core/io/columnar/file_pieces.h"
#include "core/io/columnar/parquet_metadata.h"

namespace nearwalk {

/// The pages of one column in one group of rows, decoded one after another.
class ParquetPages {
 public:
  /// `chunk` is the column's ColumnMetaData; `place` begins every message.
  ParquetPages(FilePieces& file, const ParquetColumn& column, const Value& chunk, std::string place);

  /// Moves to the next page of data. False after the last.
  [[nodiscard]] bool next();
  [[noreturn]] void fail(std::string_view fault) const;

  /// The page's values, nulls included.
  [[nodiscard]] std::size_t size() const { return size_; }
  /// A level for each of them, if the column is in a list.
  [[nodiscard]] std::string_view repetitions() const { return {repetitions_.data(), repetitions_.size()}; }
  /// A level for each of them; none if no value is null.
  [[nodiscard]] std::string_view definitions() const { return {definitions_.data(), definitions_.size()}; }
  /// Those that are not null, from the `first` on.
  [[nodiscard]] ColumnRun values(std::size_t first) const;

 private:
  class Bytes;

  [[nodiscard]] Value take_header();
  void read_dictionary(const Value& header, std::string_view body);
  void read_first_version(const Value& header, std::string_view body);
  void read_second_version(const Value& header, std::string_view body);
  void set_size(const Value& details);
  /// Gives how many values are not null.
  std::size_t decode_levels(std::string_view repetitions, std::string_view definitions);
  void decode_values(std::int64_t encoding, Bytes bytes, std::size_t count);
  void decode_plain(Bytes& bytes, std::size_t count);
  void decode_indices(Bytes& bytes, std::size_t count);
  void decode_split(Bytes& bytes, std::size_t count);
  void decode_delta_texts(Bytes& bytes, std::size_t count, bool with_prefixes);
  [[nodiscard]] std::vector<std::int64_t> decode_deltas(Bytes& bytes, std::size_t count);
  char* room_for(std::size_t count);
  void make_texts(std::size_t count);

  FilePieces& file_;
  const ParquetColumn& column_;
  std::size_t width_;  ///< Of a value; 0 if that varies.
  std::string chunk_place_;
  std::string place_;
  Compression codec_ = Compression::none;
  std::int64_t offset_ = 0;  ///< Of the next page.
  std::int64_t values_left_ = 0;
  ValueStore headers_;

  std::string dictionary_;
  std::vector<std::string_view> dictionary_texts_;
  std::size_t dictionary_size_ = 0;

  std::size_t size_ = 0;
  BulkVector<char> unpacked_;
  BulkVector<char> repetitions_;
  BulkVector<char> definitions_;
  BulkVector<char> indices_;
  BulkVector<char> decoded_;
  const char* values_ = nullptr;
  std::vector<std::string_view> texts_;
};

}  // namespace nearwalk
