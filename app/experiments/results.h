#pragma once

#include <span>
#include <string>
#include <string_view>

#include "app/experiments/table.h"

// Stored results are CSV whose last three columns say where each row belongs, so that one file is at once the result,
// the record from which an interrupted run resumes, and a shard that can be merged. docs/paper.md describes them.

namespace nearwalk {

/// Shard I of N does the parts I, I + N, I + 2N, … of a run. All are counted from 1.
struct Shard {
  std::size_t index = 1;
  std::size_t count = 1;

  [[nodiscard]] bool has(std::size_t part) const { return (part - 1) % count == index - 1; }
  [[nodiscard]] bool whole() const { return count == 1; }
  bool operator==(const Shard&) const = default;
};

/// Reads "2/8"; anything else is an InputError.
[[nodiscard]] Shard shard_of_text(std::string_view text);

/// Where a row of results belongs.
struct Stamp {
  std::size_t part = 1;
  std::size_t parts = 1;
  Shard shard;
  std::string experiment;
  std::string digest;  ///< Of all that decides the results.

  [[nodiscard]] static Cells columns() { return {"part", "shard", "run"}; }
  [[nodiscard]] Cells cells() const;
  [[nodiscard]] bool same_run(const Stamp& other) const {
    return experiment == other.experiment && digest == other.digest && parts == other.parts;
  }
};

/// A row without a stamp, or with one of a later version, is an InputError that names `file`.
[[nodiscard]] Stamp stamp_of(const Cells& row, std::string_view file);

/// Reads a file of results, and checks that every row has the stamp of one run and shard. Of a file that was cut
/// short within a line, it gives only the parts that are surely whole.
[[nodiscard]] Table read_results(const std::string& path);

/// What the unsharded run would have written. A shard that is missing, unfinished, repeated or of another run is
/// named in an InputError.
[[nodiscard]] Table merge_results(std::span<const std::string> paths);

}  // namespace nearwalk
