#include "core/io/row_collector.h"

#include <algorithm>
#include <bit>
#include <cmath>
#include <cstring>
#include <numeric>

#include "core/io/limits.h"
#include "core/io/words.h"

namespace nearwalk {
namespace {

/// Two vectors no longer than this have a squared distance that a float can hold, with room for rounding.
constexpr double longest_vector = 9e18;

/// Whether any magnitude is above `bound` or is nan. As integers, the bits of floats order as their magnitudes do.
bool any_beyond(std::span<const float> values, float bound) {
  using FourWords = std::int32_t __attribute__((vector_size(16)));
  const auto bound_bits = std::bit_cast<std::int32_t>(bound);
  FourWords beyond{};
  std::size_t at = 0;
  for (; at + 4 <= values.size(); at += 4) {
    FourWords bits;
    std::memcpy(&bits, values.data() + at, sizeof bits);
    beyond |= (bits & 0x7fffffff) > bound_bits;
  }
  bool any = (beyond[0] | beyond[1] | beyond[2] | beyond[3]) != 0;
  for (; at < values.size(); ++at) any = any || !(std::abs(values[at]) <= bound);
  return any;
}

}  // namespace

RowCollector::RowCollector(const ByteInput& input, const ReadOptions& options, std::uint64_t dim,
                           std::optional<std::uint64_t> rows)
    : RowCollector(input, options) {
  set_dim(dim, rows);
}

void RowCollector::set_dim(std::uint64_t dim, std::optional<std::uint64_t> rows) {
  if (dim == 0) input_.fail("its rows have no coordinates.");
  if (dim > max_file_dim) input_.fail("its rows have {} coordinates, and the most is {}.", dim, max_file_dim);
  file_.dim = dim;
  safe_magnitude_ = static_cast<float>(longest_vector / std::sqrt(dim));
  if (rows) reserve(wanted(*rows));
}

std::size_t RowCollector::wanted(std::uint64_t count) const {
  return options_.limit == 0 ? count : std::min<std::uint64_t>(count, options_.limit - rows());
}

void RowCollector::require_within_limit(std::size_t count) const {
  if (count > max_file_rows) {
    input_.fail("it has more than the {} rows that can be read. --limit N takes the first N.", max_file_rows);
  }
}

void RowCollector::reserve(std::size_t count) {
  require_within_limit(count);
  const double bytes = static_cast<double>(count) * static_cast<double>(dim()) * (wants_integers() ? 8 : 4);
  try {
    require_memory(bytes, fmt::format("{}: {} rows of {} numbers", input_.name(), count, dim()));
  } catch (const InputError& refusal) {
    throw InputError("{}{}", refusal.what(), options_.role == FileRole::points ? " --limit N takes the first N." : "");
  }
  if (wants_integers()) {
    file_.integers.reserve(count * dim());
  } else {
    values_.reserve(count * dim());
  }
  capacity_ = count;
}

/// Judges the whole from the part read, so that rows are moved about once, and so that a file too large for memory is
/// refused near its beginning. Room that is never written to costs nothing.
void RowCollector::grow_for(std::size_t count) {
  const std::size_t needed = kept_ + count;
  if (needed <= capacity_) return;
  constexpr std::size_t values_to_judge_by = std::size_t{1} << 19;
  double planned = 2.0 * static_cast<double>(needed);
  if (const double length = input_.length().likely; length > 0 && kept_ * dim() >= values_to_judge_by) {
    const double likely = static_cast<double>(kept_) * length / static_cast<double>(input_.position());
    planned = std::max(1.1 * likely, 1.25 * static_cast<double>(needed));
  }
  const auto within_limits = static_cast<std::size_t>(std::min(planned, static_cast<double>(max_file_rows)));
  reserve(std::max(needed, options_.limit == 0 ? within_limits : std::min(within_limits, options_.limit)));
}

std::span<float> RowCollector::room(std::size_t count) {
  grow_for(count);
  values_.resize((kept_ + count) * dim());
  return {values_.data() + kept_ * dim(), count * dim()};
}

std::span<std::int64_t> RowCollector::integer_room(std::size_t count) {
  grow_for(count);
  file_.integers.resize((kept_ + count) * dim());
  return {file_.integers.data() + kept_ * dim(), count * dim()};
}

std::optional<std::size_t> RowCollector::parse(std::span<const std::string_view> cells, Notation notation) {
  const auto parse_into = [&](auto numbers) -> std::optional<std::size_t> {
    for (std::size_t i = 0; i < numbers.size(); ++i) {
      if (!parse_cell(cells[i], notation, numbers[i])) return i;
    }
    return std::nullopt;
  };
  return wants_integers() ? parse_into(integer_room(1)) : parse_into(room(1));
}

void RowCollector::accept(std::size_t count, std::size_t line) {
  const bool skipped_before = kept_ != rows();
  if (!wants_integers() &&
      (skipped_before || any_beyond({values_.data() + kept_ * dim(), count * dim()}, safe_magnitude_))) {
    return keep_usable(count, line);
  }
  kept_ += count;
  file_.rows += count;
}

std::string RowCollector::place(std::size_t line) const {
  return line == 0 ? fmt::format("{}, row {} (counted from 0)", input_.name(), rows())
                   : fmt::format("{}, line {} (row {} from 0)", input_.name(), line, rows());
}

void RowCollector::leave_out() {
  if (kept_ != rows()) return;
  file_.data.ids.resize(kept_);
  std::iota(file_.data.ids.begin(), file_.data.ids.end(), 0);
}

void RowCollector::skip_vacant(std::size_t line) {
  constexpr std::size_t most_named = 5;
  if (wants_integers()) throw InputError("{}: it has no ids.", place(line));
  if (!options_.skip_bad_rows) {
    throw InputError("{}: it has no vector. --skip-bad-rows leaves such rows out; the others keep their ids.",
                     place(line));
  }
  if (rows() >= max_file_rows) reserve(rows() + 1);
  if (++vacant_ <= most_named) {
    vacant_places_ +=
        fmt::format("{}{} {}", vacant_ == 1 ? "" : ", ", line == 0 ? "row" : "line", line == 0 ? rows() : line);
  }
  if (vacant_ == most_named + 1) vacant_places_ += " and more";
  leave_out();
  ++file_.rows;
}

bool RowCollector::usable(Point row, std::size_t line) const {
  if (!any_beyond(row, safe_magnitude_)) return true;
  const auto bad = std::find_if(row.begin(), row.end(), [](float value) { return !std::isfinite(value); });
  if (bad != row.end() && options_.skip_bad_rows) return false;
  if (bad != row.end()) {
    throw InputError("{}: coordinate {} of {} is {}. --skip-bad-rows leaves such rows out; the others keep their ids.",
                     place(line), bad - row.begin() + 1, dim(),
                     std::isnan(*bad) ? "nan, or missing" : "inf, or too large for a float");
  }
  const auto add_square = [](double sum, double value) { return sum + value * value; };
  if (const double length = std::sqrt(std::accumulate(row.begin(), row.end(), 0.0, add_square));
      length > longest_vector) {
    throw InputError(
        "{}: a vector of length {:.3g} is too large: squared distances overflow beyond {:g}. Scale the "
        "vectors down, or check --format.",
        place(line), length, longest_vector);
  }
  return true;
}

void RowCollector::keep_usable(std::size_t count, std::size_t line) {
  std::vector<std::int64_t>& ids = file_.data.ids;
  const float* row = values_.data() + kept_ * dim();
  for (std::size_t i = 0; i < count; ++i, row += dim(), ++file_.rows) {
    if (usable({row, dim()}, line)) {
      if (kept_ != rows()) {
        std::memmove(values_.data() + kept_ * dim(), row, dim() * sizeof(float));
        ids.push_back(static_cast<std::int64_t>(rows()));
      }
      ++kept_;
    } else {
      leave_out();
    }
  }
}

void RowCollector::label(std::string_view text) {
  std::vector<std::string>& labels = file_.data.labels;
  const std::vector<std::int64_t>& ids = file_.data.ids;
  if (kept_ != rows() && (ids.empty() || ids.back() + 1 != static_cast<std::int64_t>(rows()))) return;
  label_memory_.add(text, input_);
  if (labels.size() == labels.capacity()) labels.reserve(capacity_);
  if (repair_utf8(labels.emplace_back(text))) ++repaired_labels_;
}

VectorFile RowCollector::finish(bool more) {
  if (rows() == 0) throw NoRows(input_.name());
  if (kept_ == 0)
    input_.fail("{}", vacant_ > 0 ? "no row has a vector that can be used." : "every row holds nan or inf.");
  if (vacant_ > 0) {
    file_.warnings.push_back(
        fmt::format("{}: left out {} of {} rows for having no vector ({}); the others keep their ids.", input_.name(),
                    vacant_, rows(), vacant_places_));
  }
  if (kept_ + vacant_ < rows()) {
    file_.warnings.push_back(
        fmt::format("{}: left out {} of {} rows for holding nan or inf; the others keep their ids.", input_.name(),
                    rows() - kept_ - vacant_, rows()));
  }
  if (repaired_labels_ > 0) file_.warnings.push_back(encoding_warning(input_.name(), repaired_labels_));
  if (!file_.data.labels.empty()) file_.data.labels.resize(kept_);
  if (!values_.empty()) {
    values_.resize(kept_ * dim());
    file_.data.vectors = Vectors(std::move(values_), dim());
  }
  file_.limited = more;
  return std::move(file_);
}

VectorFile RowCollector::adopt(const Vectors& stored, bool more) {
  const bool real = stored.layout().type.kind == NumberType::Kind::real;
  std::vector<NodeId> kept;
  for (; rows() < stored.size(); ++file_.rows) {
    if (rows() % 4096 == 4095) input_.job().progress("Checking the vectors", rows(), stored.size());
    const bool good = (!real && stored.layout().type.bytes < 8) || usable(stored.peek(rows()), 0);
    if (!good && kept_ == rows()) kept = first_nodes(kept_);
    if (good && kept_ != rows()) kept.push_back(static_cast<NodeId>(rows()));
    kept_ += good ? 1 : 0;
  }
  stored.require_intact();

  VectorFile file = finish(more);

  file.data.vectors = stored;
  if (!kept.empty()) file.data = file.data.select(kept);
  return file;
}

}  // namespace nearwalk
