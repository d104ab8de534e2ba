#pragma once

#include "core/io/tree/value.h"
#include "core/io/vector_file.h"

namespace nearwalk {

/// The way from a record to its vectors: data, each, embedding.
struct TreePath {
  /// A dict's key or a tuple's position; nothing stands for each item in turn.
  using Step = std::optional<std::string>;

  std::vector<Step> steps;

  /// The keys with dots between, as --field gives them.
  [[nodiscard]] std::string name() const;
  [[nodiscard]] bool repeats() const;
};

/// Whether it stands where there is no vector: null, nan, an empty list or an empty text.
[[nodiscard]] bool is_vacant(const Value& value);

/// Whether a dict's keys are whole numbers, as those of pandas' default index are.
[[nodiscard]] bool has_numbers_as_keys(const Value& dict);

/// Looks through the first records of a file for the places that hold vectors, and picks one.
class VectorSearch {
 public:
  /// `alone` says that there is just one record, which may then be a whole table.
  VectorSearch(const ReadOptions& options, bool alone) : options_(options), alone_(alone) {}

  void look_in(const Value& record);
  /// Whether further records are unlikely to show a better place.
  [[nodiscard]] bool settled() const { return settled_after(records_, 0); }
  [[nodiscard]] bool found_any() const { return !places_.empty(); }
  /// The name of a key that promises vectors and has shown none.
  [[nodiscard]] const std::string& vacant_name() const { return vacant_name_; }

  /// The place that --field names, else that with the most telling name. Otherwise an InputError lists them.
  [[nodiscard]] TreePath choose(const std::string& file) const;

 private:
  struct Place {
    TreePath path;
    std::size_t first_seen = 0;  ///< Places that one record has together have the same.
    int merit = 0;
  };

  void search(const Value& value, bool in_row);
  void search_child(const Value& child, TreePath::Step step, bool in_row);
  void note(const Value& vector);
  [[nodiscard]] bool is_keyed_by_row(const Value& dict) const;
  [[nodiscard]] bool settled_after(std::size_t items, std::size_t places_before) const;
  [[nodiscard]] std::string_view last_key() const;

  const ReadOptions& options_;
  bool alone_;
  TreePath path_;  ///< To the value that is being searched.
  std::vector<Place> places_;
  std::string vacant_name_;
  std::size_t records_ = 0;
};

}  // namespace nearwalk
