#include "app/cli/terminal.h"

#include <charconv>
#include <chrono>
#include <iostream>
#include <mutex>
#include <nlohmann/json.hpp>

#include "app/cli/command.h"
#include "app/experiments/experiment.h"
#include "core/diagnose/losses.h"
#include "core/runtime/decimal.h"

namespace nearwalk {
namespace {

class ProgressLine {
 public:
  void show(std::string_view activity, double share) {
    using namespace std::chrono_literals;
    const std::scoped_lock lock(mutex_);
    const auto now = std::chrono::steady_clock::now();
    if (now - shown_ < (on_screen_ ? 250ms : 10s) || share >= 1) return;
    shown_ = now;
    // The cursor goes back to the start of the line, so that whatever is printed next covers it.
    fmt::print(stderr, "{}: {:.0f}%{}", activity, 100 * share, on_screen_ ? "\033[K\r" : "\n");
  }

 private:
  std::mutex mutex_;
  bool on_screen_ = standard_error_is_terminal();
  std::chrono::steady_clock::time_point shown_ = std::chrono::steady_clock::now();
};

std::string json_line(const nlohmann::ordered_json& value) {
  return value.dump(-1, ' ', false, nlohmann::ordered_json::error_handler_t::replace);
}

void print_fields(const nlohmann::ordered_json& object, const std::string& outer) {
  const std::string inner = outer + "  ";
  const char* between_fields = "";
  std::cout << '{';
  for (auto field = object.begin(); field != object.end(); ++field) {
    std::cout << std::exchange(between_fields, ",") << inner << json_line(field.key()) << ": ";
    if (field->is_array() && !field->empty() && field->front().is_object()) {
      const char* between_items = "[";
      for (const auto& item : *field)
        std::cout << std::exchange(between_items, ",") << inner << "  " << json_line(item);
      std::cout << inner << ']';
    } else if (const std::string line = json_line(*field);
               field->is_object() && field->size() > 2 && line.size() > 100) {
      print_fields(*field, inner);
    } else {
      std::cout << line;
    }
  }
  std::cout << outer << '}';
}

}  // namespace

Job Terminal::job() const {
  return {.stop = interruption_.token(),
          .listener = [line = std::make_shared<ProgressLine>()](std::string_view activity, double share) {
            line->show(activity, share);
          }};
}

void Terminal::clear_progress() {
  if (standard_error_is_terminal()) fmt::print(stderr, "\033[K");
}

void print_warnings(const std::vector<std::string>& warnings) {
  Terminal::clear_progress();
  for (const std::string& warning : warnings) fmt::print(stderr, "warning: {}\n", warning);
}

void print_json(const nlohmann::ordered_json& object) {
  Terminal::clear_progress();
  print_fields(object, "\n");
  std::cout << '\n';
}

nlohmann::ordered_json id_json(const Dataset& points, NodeId node) {
  if (points.text_ids.empty()) return points.id(node);
  return points.text_ids[node];
}

nlohmann::ordered_json losses_json(const Losses& losses) {
  nlohmann::ordered_json counts;
  for (std::size_t stage = 0; stage < loss_stage_names.size(); ++stage)
    counts[std::string(loss_stage_names[stage])] = losses.count(static_cast<LossStage>(stage));
  return counts;
}

double as_printed(float value) {
  char digits[32];
  return parse_decimal({digits, std::to_chars(digits, std::end(digits), value).ptr}).value_or(value);
}

void print_experiment(const std::string& name, const ExperimentResult& result) {
  Terminal::clear_progress();
  std::cout << name << '\n';
  for (const std::string& finding : result.summary.findings) std::cout << "  " << finding << '\n';
  for (const std::string& file : result.files) std::cout << "  Wrote " << file << '\n';
  std::cout.flush();
}

}  // namespace nearwalk
