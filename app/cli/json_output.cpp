#include "app/cli/json_output.h"

#include <charconv>
#include <iostream>
#include <nlohmann/json.hpp>

#include "app/cli/terminal.h"
#include "core/runtime/decimal.h"

namespace nearwalk {
namespace {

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

void print_json(const nlohmann::ordered_json& object) {
  Terminal::clear_progress();
  print_fields(object, "\n");
  std::cout << '\n';
}

double as_printed(float value) {
  char digits[32];
  return parse_decimal({digits, std::to_chars(digits, std::end(digits), value).ptr}).value_or(value);
}

}  // namespace nearwalk
