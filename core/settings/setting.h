#pragma once

#include <cstdint>
#include <initializer_list>
#include <nlohmann/json_fwd.hpp>
#include <span>
#include <string>
#include <string_view>
#include <variant>
#include <vector>

#include "core/settings/settings.h"

namespace nearwalk {

/// The first stage that must be made again when a setting changes.
enum class Stage {
  points,
  queries,
  reduction,
  graph,
  links,
  codes,
  search,
  one_query,  ///< Picks the search that is shown, and leaves the statistics alone.
  resources,  ///< Changes no result, and is not stored in a scene.
};

enum class SettingKind { flag, integer, real, choice, text, file };

/// A choice is held as its name.
using SettingValue = std::variant<bool, std::int64_t, double, std::string>;

/// How a row of the table reaches its field.
struct SettingField {
  SettingKind kind;
  SettingValue (*get)(const Settings&);  ///< Gives a choice as its position.
  void (*set)(Settings&, const SettingValue&);
};

struct Range {
  double least = 0;
  double greatest = 0;
};

/// One row of the table from which flags, sliders, scene files, sweeps and the reference page are made.
struct Setting {
  std::string_view name;  ///< The flag without its dashes, and the key in a scene.
  SettingField field;
  Stage stage;
  std::string_view group;
  std::string_view label;
  std::string_view symbol;  ///< The paper's, if it has one.
  std::string_view help;
  Range range;              ///< What is accepted.
  Range slider;             ///< What a slider spans, if that is less.
  bool by_decades = false;  ///< A share whose small values matter most.
  std::vector<std::string_view> choices;
  std::vector<std::string_view> words;  ///< What each of them does, for a window's list.
  std::string_view when_zero;           ///< What 0 stands for, if not for itself.
  std::string_view when_bare;           ///< The value of the flag given alone, if it may be.
  bool rare = false;                    ///< Folded away in the window.
  bool from_index = false;              ///< Unless it is asked for, an index that has a value for it supplies it.
  bool added = false;                   ///< It is younger than version 1 of scenes, which hold it only when it is set.
  bool (*applies)(const Settings&) = nullptr;

  /// False when the other settings leave this one without effect.
  [[nodiscard]] bool in_effect(const Settings& settings) const { return applies == nullptr || applies(settings); }
  [[nodiscard]] SettingValue value(const Settings& settings) const;
  /// False if the setting was left alone.
  [[nodiscard]] bool asked(const Settings& settings) const;
  /// Takes over its value, and whether it was asked for.
  void copy(const Settings& from, Settings& to) const;

  /// The value as it would be typed after the flag.
  [[nodiscard]] std::string text(const Settings& settings) const;
  /// A value of the wrong type or out of range is an InputError that says what is accepted.
  void assign(Settings& settings, const SettingValue& value) const;
  /// Reads typed text, which counts as asking: 1e6, 1,000,000 and 10k are all whole numbers.
  void parse(Settings& settings, std::string_view text) const;
  /// "a whole number from 1 to 1024"
  [[nodiscard]] std::string accepted() const;
};

[[nodiscard]] std::span<const Setting> setting_table();

/// The row of that name, with underscores taken as dashes; an unknown name is an InputError.
[[nodiscard]] const Setting& setting_named(std::string_view name);

/// Text that is equal for two settings exactly when they agree in all that is in effect at these stages.
[[nodiscard]] std::string stage_key(const Settings& settings, std::initializer_list<Stage> stages);

/// The flags, word by word, that give these settings from the defaults.
[[nodiscard]] std::vector<std::string> settings_as_flags(const Settings& settings);

/// Every setting that decides a result, by name. Defaults are written too, so a stored file outlives a change of one.
/// With an index, "left-to-index" lists those that were not asked for.
[[nodiscard]] nlohmann::ordered_json settings_to_json(const Settings& settings);

/// `base` with the settings that the object names. A name or value that is not accepted is an InputError.
[[nodiscard]] Settings settings_from_json(const nlohmann::ordered_json& object, Settings base = {});

}  // namespace nearwalk
