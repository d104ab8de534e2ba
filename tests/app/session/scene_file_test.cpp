#include "app/session/scene_file.h"

#include <gtest/gtest.h>

#include <filesystem>

#include "app/session/scene.h"
#include "tests/support/sandbox.h"

namespace nearwalk::test {
namespace {

Scene reopened(const std::string& path, std::vector<std::string>& warnings) {
  return locate_files(read_scene(path), warnings);
}

std::string refusal_of(const std::string& path) {
  try {
    std::vector<std::string> warnings;
    reopened(path, warnings);
  } catch (const InputError& error) {
    return error.what();
  }
  return "it opened";
}

TEST(SceneFile, Version1OpensWhole) {
  std::vector<std::string> warnings;
  const Scene scene = reopened(source_file("tests/fixtures/scene_v1.nearwalk"), warnings);
  const Settings settings{.n = 700, .seed = 5, .k = 6, .links = 2, .llf = true, .beam = 4, .query = 3};
  EXPECT_EQ(scene.setup.settings, settings);
  ASSERT_EQ(scene.setup.pinned.size(), 1U);
  EXPECT_EQ(scene.setup.pinned[0].beam, 1);
  EXPECT_EQ(scene.step, 2.5);
  EXPECT_EQ(scene.timeline, Timeline::distances);
  View view{ViewKind::sphere, Basis::data,      false,
            Layers::usual(),  CameraMode::free, {{0, 1, 0}, {0, 0, 1}, {0.5, 0}, 3}};
  view.edition = 1;
  view.layers.set(Layer::answers, false);
  view.layers.set(Layer::lens, false);
  view.layers.set(Layer::cap, false);
  view.layers.set(Layer::components, true);
  EXPECT_EQ(scene.view, view);
  EXPECT_NE(scene.figure.find("\"size\":\"column\""), std::string::npos);

  const ScratchFolder folder;
  save_scene(scene, folder.path("again.nearwalk"));
  EXPECT_EQ(reopened(folder.path("again.nearwalk"), warnings), scene);
}

TEST(SceneFile, DamageIsNamedByFieldOrVersion) {
  const ScratchFolder folder;
  const std::string start = R"({"format": "nearwalk-scene", "version": 1, "settings": )";
  const std::pair<std::string, const char*> cases[] = {
      {R"({"format": "nearwalk-scene", "version": 2})", "version 2"},
      {R"({"format": "nearwalk-scene", "version": "1"})", "\"version\""},
      {start + R"({"k": -3}})", "--k -3"},
      {start + R"({"kay": 3}})", "\"kay\""},
      {start + R"({}, "view": {"camera": {"zoom": "far"}}})", "view.camera.zoom"},
      {start + R"({}, "view": {"camera": {"look": [0, 0, 0]}}})", "view.camera.look"},
      {start + R"({}, "view": {"layers": ["points", "fog"]}})", "view.layers[1]"},
      {start + R"({}, "pinned": [{}, {}, {}, {}]})", "\"pinned\""},
      {start + R"({}, "checksums": 3})", "\"checksums\""},
      {start + std::string(100000, '['), "nested"}};
  for (const auto& [text, cause] : cases) {
    const std::string refusal = refusal_of(folder.write("bad.nearwalk", text));
    EXPECT_TRUE(refusal.find(cause) != std::string::npos && refusal.find("bad.nearwalk") != std::string::npos)
        << refusal;
  }
  const std::string whole = contents_of(source_file("tests/fixtures/scene_v1.nearwalk"));
  for (std::size_t length = 0; length + 2 < whole.size(); length += 37) {
    EXPECT_NE(refusal_of(folder.write("cut.nearwalk", whole.substr(0, length))), "it opened");
  }
}

TEST(SceneFile, TravelsWithItsDataAndNoticesAChange) {
  namespace fs = std::filesystem;
  const ScratchFolder folder;
  fs::create_directories(folder.path("old/data"));
  save_scene({{{.data = folder.write("old/data/rows.csv", "1,2\n3,4\n")}}}, folder.path("old/scene.nearwalk"));
  fs::rename(folder.path("old"), folder.path("new"));
  const std::string path = folder.path("new/scene.nearwalk");
  EXPECT_EQ(contents_of(path).find(folder.path()), std::string::npos);
  std::vector<std::string> warnings;
  EXPECT_TRUE(fs::equivalent(reopened(path, warnings).setup.settings.data, folder.path("new/data/rows.csv")));
  EXPECT_TRUE(warnings.empty());

  fs::rename(folder.path("new/data/rows.csv"), folder.path("new/rows.csv"));
  EXPECT_TRUE(fs::equivalent(reopened(path, warnings).setup.settings.data, folder.path("new/rows.csv")));
  EXPECT_NE(warnings.at(0).find("has moved"), std::string::npos);
  fs::remove(folder.path("new/rows.csv"));
  EXPECT_NE(refusal_of(path).find("rows.csv has moved or is gone"), std::string::npos);
  folder.write("new/data/rows.csv", "1,2\n3,5\n");
  reopened(path, warnings);
  EXPECT_NE(warnings.at(1).find("has changed"), std::string::npos);
}

TEST(ShellLine, GivesAShellEveryWordUnchanged) {
  const std::vector<std::string> words = {"plain",       "", "two words", "it's", "$(echo no) `x` \\ \" * ~ #;&|<>",
                                          "line\nbreak", "φ"};
  std::string expected;
  for (const std::string& word : words) expected += word + "|";
  EXPECT_EQ(run_program({"sh", "-c", "printf '%s|' " + shell_line(words)}).out, expected);
}

}  // namespace
}  // namespace nearwalk::test
