#include <QProcess>
#include <QScreen>

#include "render/paint/pen.h"
#include "tests/app/windows/window_fixture.h"

namespace nearwalk::test {
namespace {

std::string xdotool(std::vector<std::string> words) {
  words.insert(words.begin(), "xdotool");
  return run_program(words).out;
}

TEST_F(Window, ThePresenterAnswersAClickerAndTheMouse) {
  window.reset();
  QProcess presenter;
  presenter.start(to_qt(nearwalk_program()), {"present", "1", "--windowed", "1024x768"});
  std::string id;
  ASSERT_TRUE(eventually([&] {
    return !(id = xdotool({"search", "--name", "Nearwalk: slide"})).empty() ||
           presenter.state() == QProcess::NotRunning;
  }));
  ASSERT_FALSE(id.empty()) << presenter.readAllStandardError().toStdString();
  id.pop_back();
  xdotool({"windowfocus", "--sync", id});
  const auto says = [&](const std::string& words) {
    return eventually([&] { return xdotool({"getwindowname", id}).find(words) != std::string::npos; });
  };
  const auto shows = [&](QPoint at, QRgb colour) {
    return eventually(
        [&] { return QGuiApplication::primaryScreen()->grabWindow(std::stoul(id)).toImage().pixel(at) == colour; });
  };
  ASSERT_TRUE(says("slide 1 of 5, Which point is nearest?, step 0, paused"));

  xdotool({"mousemove", "--window", id, "250", "400", "click", "1"});
  EXPECT_TRUE(shows({250, 400}, qRgb(0xF0, 0xE4, 0x42))) << "the query follows the mouse";
  xdotool({"key", "b"});
  EXPECT_TRUE(shows({250, 400}, qRgb(0, 0, 0)));
  xdotool({"key", "Next", "Right"});
  EXPECT_TRUE(says("slide 3 of 5, One step, step 1, paused"));
  xdotool({"key", "space"});
  EXPECT_TRUE(says("playing"));
  xdotool({"key", "Prior"});
  EXPECT_TRUE(says("slide 2 of 5"));
  xdotool({"key", "Escape"});
  ASSERT_TRUE(presenter.waitForFinished(60000));
  EXPECT_EQ(presenter.exitStatus(), QProcess::NormalExit);
  EXPECT_EQ(presenter.exitCode(), 0) << presenter.readAllStandardError().toStdString();
}

}  // namespace
}  // namespace nearwalk::test
