#include "app/cli/json_output.h"

#include <charconv>
#include <iostream>
#include <nlohmann/json.hpp>

#include "app/cli/terminal.h"

namespace nearwalk {

void print_json(const nlohmann::ordered_json& object) {
  const auto line = [](const nlohmann::ordered_json& value) {
    return value.dump(-1, ' ', false, nlohmann::ordered_json::error_handler_t::replace);
  };
  Terminal::clear_progress();
  std::cout << '{';
  const char* between_fields = "\n  ";
  for (auto field = object.begin(); field != object.end(); ++field) {
    std::cout << std::exchange(between_fields, ",\n  ") << line(field.key()) << ": ";
    if (!field->is_array() || field->empty() || !field->front().is_object()) {
      std::cout << line(*field);
      continue;
    }
    const char* between_items = "[\n    ";
    for (const auto& item : *field) std::cout << std::exchange(between_items, ",\n    ") << line(item);
    std::cout << "\n  ]";
  }
  std::cout << "\n}\n";
}

double as_printed(float value) {
  char digits[32];
  double printed = value;
  std::from_chars(digits, std::to_chars(digits, std::end(digits), value).ptr, printed);
  return printed;
}

}  // namespace nearwalk
