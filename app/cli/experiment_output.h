#pragma once

#include <iostream>
#include <string>

#include "app/cli/command.h"
#include "app/cli/terminal.h"
#include "app/experiments/experiment.h"

namespace nearwalk {

inline void print_warning(const std::string& warning) { print_warnings({warning}); }

/// Prints what an experiment found and the files that it wrote.
inline void print_experiment(const std::string& name, const ExperimentResult& result) {
  Terminal::clear_progress();
  std::cout << name << '\n';
  for (const std::string& finding : result.summary.findings) std::cout << "  " << finding << '\n';
  for (const std::string& file : result.files) std::cout << "  Wrote " << file << '\n';
  std::cout.flush();
}

}  // namespace nearwalk
