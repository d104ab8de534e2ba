#pragma once

#include <functional>
#include <string>
#include <vector>

#include "app/experiments/experiment.h"

namespace nearwalk {

/// What the Experiments window was asked to run.
struct ExperimentOrder {
  std::vector<const Experiment*> experiments;  ///< None for a sweep.
  std::vector<std::string> variations;         ///< Of a sweep: "k=12,16,20".
  Settings settings;
  ExperimentOptions options;
};

/// What there is to show of one experiment. A later report of the same name replaces it.
struct ExperimentReport {
  std::string name;
  Summary summary;
  std::vector<std::string> files;
  std::vector<std::string> warnings;
};

/// Reports each experiment as it ends, and a short sweep after each of its rows too.
void carry_out(const ExperimentOrder& order, const Job& job, const std::function<void(ExperimentReport)>& report);

}  // namespace nearwalk
