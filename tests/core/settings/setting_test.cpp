#include "core/settings/setting.h"

#include <gmock/gmock.h>

#include <set>

#include "core/runtime/error.h"

namespace nearwalk {
namespace {

Settings typed(std::string_view name, std::string_view text) {
  Settings settings;
  setting_named(name).parse(settings, text);
  return settings;
}

/// The defaults, with an accepted value other than its default for one setting.
Settings with_another_value(const Setting& setting) {
  const Settings defaults;
  if (setting.field.kind == SettingKind::flag) return typed(setting.name, "true");
  if (setting.field.kind == SettingKind::choice)
    return typed(setting.name,
                 setting.text(defaults) == setting.choices.back() ? setting.choices.front() : setting.choices.back());
  if (setting.field.kind == SettingKind::text || setting.field.kind == SettingKind::file)
    return typed(setting.name, "-a b");
  Settings settings = defaults;
  setting.assign(settings, setting.range.greatest);
  if (settings == defaults) setting.assign(settings, setting.range.least);
  return settings;
}

TEST(SettingTable, GivesEachSettingItsOwnNameAndField) {
  std::set<std::string_view> names;
  for (const Setting& setting : setting_table()) {
    EXPECT_TRUE(names.insert(setting.name).second) << setting.name;
    const Settings changed = with_another_value(setting);
    for (const Setting& other : setting_table()) {
      EXPECT_EQ(other.value(changed) != other.value({}), &other == &setting) << setting.name << ", " << other.name;
    }
  }
}

TEST(SettingTable, ReadsBackTheTextThatItWrites) {
  for (const Setting& setting : setting_table()) {
    for (const Settings& settings : {Settings{}, with_another_value(setting)}) {
      Settings read = typed(setting.name, setting.text(settings));
      EXPECT_EQ(setting.asked(read), setting.from_index || settings != Settings{}) << setting.name;
      read.asked_defaults.clear();
      EXPECT_TRUE(read == settings) << setting.name;
    }
  }
}

TEST(TypedNumbers, MayBeWrittenAsPeopleWriteThem) {
  for (const char* text : {"1000000", "1e6", "1,000,000", "1000k", "1M"})
    EXPECT_EQ(typed("n", text).n, 1'000'000) << text;
  EXPECT_EQ(typed("n", "16.1k").n, 16'100);
  EXPECT_EQ(typed("n", "4.1M").n, 4'100'000);
  EXPECT_EQ(typed("long_steps", "all").long_steps, 0);
}

TEST(TypedNumbers, AreRefusedWhenTheyCouldBeMisread) {
  for (const char* text : {"", "0", "-5", "1.5", "1,5", "12abc", "nan", "inf", "1e30"}) {
    EXPECT_THROW(typed("n", text), InputError) << text;
  }
  EXPECT_THROW(typed("law", "kleinberg"), InputError);
  EXPECT_THROW(typed("no-such-setting", "1"), InputError);
}

TEST(StageKey, ChangesOnlyWithWhatIsInEffectAtThatStage) {
  const auto graph_key = [](const Settings& settings) { return stage_key(settings, {Stage::graph}); };
  EXPECT_NE(graph_key({.k = 11}), graph_key({}));
  EXPECT_EQ(graph_key({.M = 3, .beam = 9}), graph_key({}));
  EXPECT_NE(graph_key({.graph = GraphKind::threshold, .M = 3}), graph_key({.graph = GraphKind::threshold}));
}

TEST(SettingsAsFlags, NameOnlyWhatDiffersAndMatters) {
  EXPECT_THAT(settings_as_flags({.k = 4, .M = 3, .links = 2, .llf = true, .query_at = "-1,0,0"}),
              testing::ElementsAre("--query-at=-1,0,0", "--k", "4", "--links", "2", "--llf"));
}

}  // namespace
}  // namespace nearwalk
