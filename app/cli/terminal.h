#pragma once

#include <nlohmann/json_fwd.hpp>
#include <string>
#include <vector>

#include "core/runtime/job.h"
#include "core/runtime/process.h"
#include "core/space/dataset.h"

namespace nearwalk {

/// Progress on standard error, and Ctrl-C as a request to stop, so that no draft of a file is left behind.
class Terminal {
 public:
  ~Terminal() { clear_progress(); }

  [[nodiscard]] Job job() const;

  /// Takes the line of progress off the screen, before something else is printed.
  static void clear_progress();

 private:
  Interruption interruption_;
};

/// Prints each warning on standard error.
void print_warnings(const std::vector<std::string>& warnings);
inline void print_warning(const std::string& warning) { print_warnings({warning}); }

/// Prints an object on standard output, a field to a line, and a list of objects an object to a line.
/// Text that is not UTF-8 gets replacement characters.
void print_json(const nlohmann::ordered_json& object);

/// A number, or a text where the library's ids are texts.
[[nodiscard]] nlohmann::ordered_json id_json(const Dataset& points, NodeId node);

struct Losses;
/// How many were lost at each stage.
[[nodiscard]] nlohmann::ordered_json losses_json(const Losses& losses);

/// The double that prints as a float's own shortest digits.
[[nodiscard]] double as_printed(float value);

struct ExperimentResult;
/// Prints what an experiment found and the files that it wrote.
void print_experiment(const std::string& name, const ExperimentResult& result);

}  // namespace nearwalk
