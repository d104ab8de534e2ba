#include "core/io/tree/tree_search.h"

#include <algorithm>
#include <cmath>

#include "core/io/column_names.h"
#include "core/io/limits.h"
#include "core/io/parts.h"
#include "core/io/text/cell.h"
#include "core/io/text/list_cell.h"
#include "core/io/words.h"

namespace nearwalk {
namespace {

// How fit a place is to hold the vectors. The first four go by its name; the others are added to them.
constexpr int merit_of_role = 70;
constexpr int merit_of_vectors = 50;
constexpr int merit_of_points = 40;
constexpr int merit_of_a_hint = 30;
constexpr int merit_of_any_name = 10;
constexpr int merit_of_many_rows = 35;
constexpr int merit_of_sparse = -25;
constexpr int merit_of_doubt = -1;

constexpr std::size_t most_places = 1000;
constexpr std::size_t longest_tuple = 64;

bool any_item(const Value& container, bool (*test)(const Value&)) {
  for (std::size_t at = 0; at < container.size(); ++at) {
    if (test(container[at])) return true;
  }
  return false;
}

bool is_vector(const Value& value) {
  if (value.is(Value::Kind::array)) return value.rank() == 1 || (value.rank() == 2 && value.size() == 1);
  return value.is(Value::Kind::list) && any_item(value, [](const Value& item) { return item.is_number(); }) &&
         !any_item(value, [](const Value& item) { return !item.is_number() && !item.is(Value::Kind::null); });
}

std::size_t length_of_vector(const Value& vector) { return std::max(vector.count(), vector.size()); }

/// Whether a dict has a vector under some key, at any depth.
bool has_vector(const Value& value) {
  return is_vector(value) || (value.is(Value::Kind::dict) && any_item(value, has_vector));
}

/// Items that have the same signature could be rows of one table.
std::string signature_of(Value value) {
  std::string signature;
  for (; value.is_sequence() && value.size() > 0; value = value[0]) signature += '[';
  return signature + (value.is(Value::Kind::dict) ? "{" : value.is(Value::Kind::text) && !signature.empty() ? "t" : "");
}

/// A list whose items are the unlike fields of one thing: [7, "a title", [0.1, 0.2]], or (ids, vectors).
bool is_tuple(const Value& list) {
  if (!list.is(Value::Kind::list) || list.size() > longest_tuple) return false;
  std::optional<std::string> first;
  bool all_tuples = true;
  bool unlike = false;
  for (std::size_t at = 0; at < list.size(); ++at) {
    if (is_vacant(list[at])) continue;
    if (!first) first = signature_of(list[at]);
    unlike = unlike || signature_of(list[at]) != *first;
    all_tuples = all_tuples && is_tuple(list[at]);
  }
  return unlike && !all_tuples;
}

}  // namespace

std::string TreePath::name() const {
  std::string name;
  for (const Step& step : steps) {
    if (step) name += name.empty() ? *step : "." + *step;
  }
  return name;
}

bool TreePath::repeats() const { return std::ranges::count(steps, Step()) > 0; }

bool is_vacant(const Value& value) {
  if (value.is(Value::Kind::text)) return value.text().size() < 10 && means_no_vector(value.text());
  return value.is(Value::Kind::null) || std::isnan(value.number().value_or(0)) ||
         (value.is(Value::Kind::list) && value.size() == 0);
}

bool has_numbers_as_keys(const Value& dict) {
  return dict.is(Value::Kind::dict) &&
         std::ranges::all_of(dict.entries(), [](const auto& entry) { return is_whole_number(entry.first.shown()); });
}

void VectorSearch::look_in(const Value& record) {
  search(record, !alone_);
  ++records_;
}

bool VectorSearch::settled_after(std::size_t items, std::size_t places_before) const {
  constexpr std::size_t enough_items = 16;
  const auto places = std::span(places_).subspan(places_before);
  const auto is_asked_for = [&](const Place& place) {
    return ("." + place.path.name()).ends_with("." + options_.field);
  };
  if (items >= max_rows_without_vector) return true;
  if (!options_.field.empty()) return std::ranges::any_of(places, is_asked_for);
  if (std::ranges::any_of(places, [](const Place& place) { return place.merit == merit_of_vectors; })) return true;
  return !places.empty() && items >= enough_items && vacant_name_.empty();
}

std::string_view VectorSearch::last_key() const {
  const auto last = std::find_if(path_.steps.rbegin(), path_.steps.rend(), [](const auto& step) { return step; });
  return last == path_.steps.rend() ? std::string_view() : std::string_view(last->value());
}

void VectorSearch::search(const Value& value, bool in_row) {
  const bool promised = names_vectors(last_key());
  const bool is_field = !path_.steps.empty() && path_.steps.back();
  const auto is_damaged_vector = [&] {  // Numbers with a stray string among them.
    return value.is(Value::Kind::list) && is_field && (promised || part_named(last_key()) == Part::points) &&
           value[0].is_scalar() && is_number(value[0].shown()) && value[value.size() - 1].is_scalar();
  };
  if (is_vacant(value) || value.is(Value::Kind::object) || value.is(Value::Kind::bytes)) {
    if (promised) vacant_name_ = path_.name();
  } else if (value.is(Value::Kind::text)) {
    if (value.text().starts_with('[') || promised ? looks_like_vector(value.text(), promised) : false) note(value);
  } else if (is_vector(value) || (value.is(Value::Kind::array) && !is_field && in_row && value.rank() > 2) ||
             is_damaged_vector()) {
    note(value);
  } else if (value.is(Value::Kind::array)) {
    path_.steps.emplace_back();
    note(value[0]);
    path_.steps.pop_back();
  } else if (value.is(Value::Kind::list) ? !is_tuple(value) : !in_row && is_keyed_by_row(value)) {
    const std::size_t before = places_.size();
    for (std::size_t at = 0; at < value.size() && !(at > 0 && settled_after(at, before)); ++at) {
      search_child(value[at], std::nullopt, true);
      if (!in_row) ++records_;
    }
  } else {
    for (std::size_t at = 0; at < value.size(); ++at) {
      search_child(value[at], value.is(Value::Kind::dict) ? value.entries()[at].first.shown() : std::to_string(at),
                   in_row);
    }
  }
}

void VectorSearch::search_child(const Value& child, TreePath::Step step, bool in_row) {
  path_.steps.push_back(std::move(step));
  search(child, in_row);
  path_.steps.pop_back();
}

void VectorSearch::note(const Value& vector) {
  const std::string name = lower_case(path_.name());
  const auto mentions = [&](std::string_view word) { return name.find(word) != std::string::npos; };
  const Part part = part_named(last_key());
  int merit = alone_ && options_.role != FileRole::points && part == part_for(options_.role) ? merit_of_role
              : names_vectors(last_key())                                                    ? merit_of_vectors
              : part == Part::points                                                         ? merit_of_points
              : mentions("embed") || mentions("vector")                                      ? merit_of_a_hint
                                                                                             : merit_of_any_name;
  if (alone_ && path_.repeats()) merit += merit_of_many_rows;
  if (mentions("sparse")) merit += merit_of_sparse;
  if (vector.is(Value::Kind::text) || is_vacant(vector[vector.size() - 1])) merit += merit_of_doubt;
  const auto known = std::ranges::find_if(places_, [&](const Place& place) { return place.path.steps == path_.steps; });
  if (known != places_.end()) {
    known->merit = std::max(known->merit, merit);
  } else if (places_.size() < most_places) {
    // The items of two lists are not met together, though one record has both.
    places_.push_back({path_, alone_ ? 0 : records_, merit});
  }
}

/// Whether the keys name rows, as ids, words or pandas' index do, and not the fields of one thing.
bool VectorSearch::is_keyed_by_row(const Value& dict) const {
  constexpr std::size_t most_fields = 16;
  if (!dict.is(Value::Kind::dict)) return false;
  std::optional<Value> first;
  for (const auto& [key, value] : dict.entries()) {
    const std::string name = key.shown();
    if (("." + options_.field + ".").find("." + name + ".") != std::string::npos && !name.empty()) return false;
    const bool telling = names_vectors(name) || (part_named(name) != Part::unknown && !is_vector(value));
    if (dict.size() <= most_fields && (telling || (dict.size() < 4 && part_named(name) == Part::points))) return false;
    if (is_vacant(value)) continue;
    if (!first) first = value;
    if (value.is(Value::Kind::dict) != first->is(Value::Kind::dict)) return false;
    if (value.is(Value::Kind::dict) || value.is(Value::Kind::text)) continue;
    const bool unlike = !is_vector(value) || length_of_vector(value) != length_of_vector(*first);
    if (unlike && dict.size() <= most_fields && !has_numbers_as_keys(dict)) return false;
  }
  if (!first) return false;
  if (first->is(Value::Kind::text)) return has_numbers_as_keys(dict) || (dict.size() > 1 && names_vectors(last_key()));
  if (!first->is(Value::Kind::dict)) {
    return is_vector(*first) && (has_numbers_as_keys(dict) || (dict.size() > 1 && length_of_vector(*first) > 1));
  }
  // pandas writes dicts of dicts both ways round.
  if (has_numbers_as_keys(dict)) return !has_numbers_as_keys(*first);
  if (has_numbers_as_keys(*first) || dict.size() < 2) return false;
  const auto has_key_of_vectors = [](const Value& row) {
    return std::ranges::any_of(row.entries(), [](const auto& field) {
      return names_vectors(field.first.text()) || part_named(field.first.text()) == Part::points;
    });
  };
  const bool named_alike = !any_item(dict, [](const Value& row) { return !is_vacant(row) && !has_vector(row); });
  const bool all_named =
      std::ranges::all_of(dict.entries(), [&](const auto& row) { return has_key_of_vectors(row.second); });
  return (all_named && first->size() <= 4 * most_fields) || (named_alike && !is_keyed_by_row(*first));
}

TreePath VectorSearch::choose(const std::string& file) const {
  const std::string& field = options_.field;
  std::vector<std::string> names;
  std::vector<const Place*> best;
  const auto rank_of = [&](const Place& place) {
    return std::tuple(!field.empty() && place.path.name() == field, place.merit, records_ - place.first_seen);
  };
  for (const Place& place : places_) {
    names.push_back(place.path.name());
    if (!field.empty() && !("." + names.back()).ends_with("." + field)) continue;
    if (!best.empty() && rank_of(place) > rank_of(*best[0])) best.clear();
    if (best.empty() || rank_of(place) == rank_of(*best[0])) best.push_back(&place);
  }
  if (best.size() != 1)
    throw InputError("{}: --field must name one of its arrays of numbers: {}.", file, listed(names));
  if (field.empty() && !vacant_name_.empty() && best[0]->merit < merit_of_a_hint + merit_of_doubt) {
    throw InputError("{}: {} holds no vector in its first rows. --field picks another key: {}.", file,
                     excerpt(vacant_name_), listed(names));
  }
  return best[0]->path;
}

}  // namespace nearwalk
