#include "core/space/attributes.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <limits>
#include <stdexcept>
#include <unordered_map>

namespace nearwalk {

struct Attribute::Values {
  std::string name;
  bool numeric = false;
  std::vector<double> numbers;
  TextList texts;
};

namespace {

template <class Key>
Categories categories_by(const Attribute& column, Key (Attribute::*key_of)(std::size_t) const) {
  Categories categories;
  std::unordered_map<Key, std::uint32_t> first_row;
  std::vector<std::uint32_t> firsts;
  categories.of_row.assign(column.size(), Categories::none);
  for (std::uint32_t row = 0; row < column.size(); ++row) {
    if (column.is_null(row)) continue;
    categories.of_row[row] = first_row.try_emplace((column.*key_of)(row), row).first->second;
    if (categories.of_row[row] == row) firsts.push_back(row);
  }
  std::sort(firsts.begin(), firsts.end(),
            [&](std::uint32_t a, std::uint32_t b) { return (column.*key_of)(a) < (column.*key_of)(b); });
  std::vector<std::uint32_t> category_at(column.size());
  for (const std::uint32_t row : firsts) {
    category_at[row] = static_cast<std::uint32_t>(categories.names.size());
    categories.names.push_back(column.shown(row));
  }
  categories.counts.resize(firsts.size());
  for (std::uint32_t& category : categories.of_row) {
    if (category == Categories::none) continue;
    category = category_at[category];
    ++categories.counts[category];
  }
  return categories;
}

}  // namespace

std::string shown_number(double number) {
  const bool whole = std::abs(number) <= 0x1p53 && number == std::floor(number);
  return whole ? std::to_string(static_cast<std::int64_t>(number)) : fmt::format("{}", number);
}

Attribute::Attribute(std::string name, std::vector<double> numbers)
    : values_(std::make_shared<Values>(Values{std::move(name), true, std::move(numbers), {}})) {}

Attribute::Attribute(std::string name, TextList texts)
    : values_(std::make_shared<Values>(Values{std::move(name), false, {}, std::move(texts)})) {}

const std::string& Attribute::name() const { return values_->name; }

std::size_t Attribute::size() const {
  return rows_ ? rows_->size() : std::max(values_->numbers.size(), values_->texts.size());
}

bool Attribute::is_numeric() const { return values_->numeric; }

bool Attribute::is_null(std::size_t row) const { return is_numeric() ? std::isnan(number(row)) : text(row).empty(); }

double Attribute::number(std::size_t row) const {
  const std::size_t at = stored_row(row);
  return at < values_->numbers.size() ? values_->numbers[at] : std::numeric_limits<double>::quiet_NaN();
}

std::string_view Attribute::text(std::size_t row) const {
  const std::size_t at = stored_row(row);
  return at < values_->texts.size() ? values_->texts[at] : std::string_view();
}

std::string Attribute::shown(std::size_t row) const {
  return is_numeric() && !is_null(row) ? shown_number(number(row)) : std::string(text(row));
}

Categories Attribute::categories() const {
  return is_numeric() ? categories_by(*this, &Attribute::number) : categories_by(*this, &Attribute::text);
}

void Attributes::add(Attribute column) {
  if (!empty() && column.size() != rows()) throw std::logic_error("An attribute has another length than the rest.");
  for (Attribute& old : columns_) {
    if (old.name() != column.name()) continue;
    old = std::move(column);
    return;
  }
  columns_.push_back(std::move(column));
}

std::vector<std::string> Attributes::names() const {
  std::vector<std::string> names;
  names.reserve(columns_.size());
  for (const Attribute& column : columns_) names.push_back(column.name());
  return names;
}

const Attribute* Attributes::find(std::string_view name) const {
  const auto found = std::ranges::find(columns_, name, &Attribute::name);
  return found == columns_.end() ? nullptr : &*found;
}

Attributes Attributes::select(std::span<const std::uint32_t> rows) const {
  Attributes selected = *this;
  for (std::size_t i = 0; i < columns_.size(); ++i) {
    if (i > 0 && columns_[i].rows_ == columns_[i - 1].rows_) {
      selected.columns_[i].rows_ = selected.columns_[i - 1].rows_;
      continue;
    }
    auto stored = std::make_shared<std::vector<std::uint32_t>>(rows.begin(), rows.end());
    for (std::uint32_t& row : *stored) {
      if (row != no_row) row = static_cast<std::uint32_t>(columns_[i].stored_row(row));
    }
    selected.columns_[i].rows_ = std::move(stored);
  }
  return selected;
}

}  // namespace nearwalk
