#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include "app/session/pointer.h"
#include "app/session/scene_file.h"
#include "core/reduce/layout.h"
#include "tests/app/session/waiting.h"
#include "tests/support/sandbox.h"

namespace nearwalk::test {
namespace {

using testing::HasSubstr;

TEST(SessionMap, IsShownBeforeItSettlesAndEndsAsAFiguresDoes) {
  const Scene scene{.setup = {{.n = 400, .d = 6}}, .view = {ViewKind::map_sphere}};
  Session session;
  std::vector<std::string> notes;
  const auto subscription = session.events.subscribe([&](unsigned changes) {
    if ((changes & change::search) != 0) notes.push_back(session.viewer.shown().main().projection->note());
  });
  session.request.show(scene, false);
  settle(session);
  EXPECT_THAT(notes.front(), HasSubstr("not settled"));
  Pipeline pipeline;
  const ShownScene figure = run_scene(scene, pipeline);
  EXPECT_EQ(notes.back(), figure.main().projection->note());
  EXPECT_EQ(session.viewer.shown().main().places, figure.main().places);

  const auto settled = session.viewer.shown().main().search.layout;
  session.request.set("beam", "5");
  settle(session);
  EXPECT_EQ(session.viewer.shown().main().search.layout, settled);
}

TEST(SessionColours, GiveWayWhenThePointsLackTheColumn) {
  Session session;
  session.request.show({.setup = {{.n = 50}}, .view = {.colour = "price"}}, false);
  settle(session);
  ASSERT_TRUE(session.viewer.ready());
  EXPECT_EQ(session.viewer.shown().main().search.colours->note, "There is no column \"price\" to colour by.");
}

TEST(SceneFile, KeepsAMapAndItsColours) {
  const ScratchFolder folder;
  const Scene scene{.setup = {{.n = 2, .layout = folder.write("map.csv", "0,1\n1,0\n")}},
                    .view = {.kind = ViewKind::map, .colour = "año", .ramp = Ramp::cividis}};
  save_scene(scene, folder.path("map.nearwalk"));
  std::vector<std::string> warnings;
  EXPECT_EQ(locate_files(read_scene(folder.path("map.nearwalk")), warnings), scene);
}

TEST(Hovering, TellsAPointsWholeTextAndItsColumns) {
  const ScratchFolder folder;
  const std::string long_text = std::string(50, 'a') + " " + std::string(50, 'b');
  Session session;
  session.request.show(
      {.setup = {{.data = folder.write("d.csv", "0.5,0\n1,0\n0,1\n"),
                  .attributes = folder.write("t.csv", "text,year\n" + long_text + ",1999\nb,2000\nc,2001\n"),
                  .queries = folder.write("q.csv", "0.9,0.9\n")}}},
      false);
  settle(session);
  Pointer pointer(session);
  std::string told;
  pointer.on_hover = [&](const std::string& text) { told = text; };
  const Picture picture = session.viewer.frame().panes.front().picture;
  pointer.hover(picture.viewport.to_screen(picture.placed.projection->place(NodeId{0})));
  EXPECT_THAT(told, HasSubstr(std::string(50, 'a') + "\n" + std::string(50, 'b')));
  EXPECT_THAT(told, HasSubstr("year: 1999"));
}

}  // namespace
}  // namespace nearwalk::test
