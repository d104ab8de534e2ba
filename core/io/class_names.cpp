#include "core/io/class_names.h"

#include <algorithm>
#include <nlohmann/json.hpp>
#include <set>

#include "core/io/text/cell.h"
#include "core/io/text/lines.h"
#include "core/io/words.h"

namespace nearwalk {
namespace {

using LabelSet = std::set<std::string_view>;

constexpr std::size_t most_bytes_of_names = std::size_t{32} << 20;

ClassNames names_in_order(const std::vector<std::string>& list, const LabelSet& labels, const ByteInput& input,
                          std::vector<std::string>& warnings) {
  const bool from_one = !labels.contains("0") && labels.contains(std::to_string(list.size()));
  if (from_one)
    warnings.push_back(fmt::format("{}: its first name is taken for class 1, as no label is 0.", input.name()));
  ClassNames names;
  for (std::size_t i = 0; i < list.size(); ++i) names[std::to_string(i + (from_one ? 1 : 0))] = list[i];
  return names;
}

/// Without the quotes of CSV, if it has them.
std::string unquoted_name(std::string_view text) {
  text = trimmed(text);
  if (text.size() < 2 || text.front() != '"' || text.back() != '"') return std::string(text);
  std::string plain;
  for (std::size_t i = 1; i + 1 < text.size(); i += text[i] == '"' ? 2 : 1) plain += text[i];
  return plain;
}

/// The names, if every line but for a header is a label and a name with `delimiter` between them.
ClassNames paired_names(std::span<const std::string> lines, char delimiter, bool name_first, const LabelSet& labels) {
  ClassNames names;
  std::size_t known = 0;
  std::size_t odd = 0;
  for (const std::string_view line : lines) {
    const std::size_t cut = name_first ? line.rfind(delimiter) : line.find(delimiter);
    if (line.empty()) continue;
    if (cut == std::string_view::npos) return {};
    std::string label = unquoted_name(line.substr(0, cut));
    std::string name = unquoted_name(line.substr(cut + 1));
    if (name_first) std::swap(label, name);
    known += labels.contains(label) ? 1 : 0;
    odd += is_whole_number(label) || line.data() == lines.front().data() ? 0 : 1;
    names[label] = name;
  }
  // Labels that are words, such as WordNet's ids, are known by being among those of the points.
  return known > 0 && (odd == 0 || 2 * known > labels.size()) ? names : ClassNames();
}

ClassNames names_of_lines(std::vector<std::string> lines, const LabelSet& labels, const ByteInput& input,
                          std::vector<std::string>& warnings) {
  for (const bool name_first : {false, true}) {
    for (const char delimiter : std::string_view(name_first ? "\t;,:" : "\t;,: ")) {
      if (ClassNames names = paired_names(lines, delimiter, name_first, labels); !names.empty()) return names;
    }
  }
  if (is_one_of(lines.front(), {"name", "names", "class", "classes", "class_name", "label", "labels", "category"}))
    lines.erase(lines.begin());
  for (std::string& line : lines) line = unquoted_name(line);
  return names_in_order(lines, labels, input, warnings);
}

ClassNames names_of_json(const nlohmann::json& whole, const LabelSet& labels, const ByteInput& input,
                         std::vector<std::string>& warnings) {
  const nlohmann::json* table = &whole;
  for (const char* key : {"id2label", "names", "classes"}) {
    if (table->is_object() && table->contains(key) && table->at(key).is_structured()) table = &table->at(key);
  }
  ClassNames names;
  std::vector<std::string> list;
  for (const auto& item : table->items()) {
    // ImageNet's index gives each class an id and then a name.
    const nlohmann::json& value = item.value().is_array() && !item.value().empty() ? item.value().back() : item.value();
    if (value.is_string() && table->is_array()) {
      list.push_back(value.get<std::string>());
    } else if (value.is_string()) {
      names[item.key()] = value.get<std::string>();
    } else if (value.is_number_integer() && table->is_object()) {
      names[value.dump()] = item.key();
    } else {
      input.fail("its entry {} is not the name of a class.", excerpt(item.key()));
    }
  }
  return table->is_array() ? names_in_order(list, labels, input, warnings) : names;
}

}  // namespace

ClassNames read_class_names(ByteInput& input, std::span<const std::string> labels, const std::string& encoding,
                            std::vector<std::string>& warnings) {
  LabelSet distinct(labels.begin(), labels.end());
  distinct.erase("");
  if (distinct.empty()) input.fail("the points have no labels for it to name. Give them with --labels.");
  if (!looks_like_text(input.peek(4096))) input.fail("it is not text. Give a name a line, or JSON.");

  TextLines reader(input, encoding);
  std::vector<std::string> lines;
  std::string text;
  while (const auto line = reader.next()) {
    lines.push_back(valid_utf8(trimmed(*line)));
    text.append(lines.back()).append("\n");
    if (text.size() > most_bytes_of_names) input.fail("it is too long to be a list of the names of classes.");
  }
  while (!lines.empty() && lines.back().empty()) lines.pop_back();
  if (lines.empty()) input.fail("it holds no names.");

  const std::string_view whole = trimmed(text);
  const bool meant_as_json = whole.starts_with('{') || extension_of(input.name()) == "json";
  const nlohmann::json json = nlohmann::json::parse(whole, nullptr, false);
  if (meant_as_json && !json.is_structured()) input.fail("it is not a list or an object in JSON. Is it cut short?");
  ClassNames names = json.is_structured() ? names_of_json(json, distinct, input, warnings)
                                          : names_of_lines(std::move(lines), distinct, input, warnings);
  std::erase_if(names, [](const auto& entry) { return entry.second.empty(); });

  std::vector<std::string_view> unnamed;
  std::ranges::copy_if(distinct, std::back_inserter(unnamed),
                       [&](std::string_view label) { return !names.contains(label); });
  if (unnamed.size() == distinct.size())
    input.fail("it names none of the labels, such as {}.", excerpt(unnamed.front()));
  if (!unnamed.empty()) {
    warnings.push_back(fmt::format("{} has no name for {} of the {} labels, such as {}.", input.name(), unnamed.size(),
                                   distinct.size(), excerpt(unnamed.front())));
  }
  return names;
}

void name_classes(std::span<std::string> labels, const ClassNames& names) {
  for (std::string& label : labels) {
    if (const auto found = names.find(label); found != names.end()) label = found->second;
  }
}

}  // namespace nearwalk
