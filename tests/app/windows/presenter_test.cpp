#include <QProcess>
#include <QScreen>

#include "render/paint/pen.h"
#include "tests/app/windows/german_locale.h"
#include "tests/app/windows/window_fixture.h"

namespace nearwalk::test {
namespace {

std::string xdotool(std::vector<std::string> words) {
  words.insert(words.begin(), "xdotool");
  return run_program(words).out;
}

/// The real presenter, with the keyboard's focus.
class Lecture : public Window {
 protected:
  void SetUp() override {}
  void TearDown() override { run_program({"setxkbmap", "us"}); }

  void begin(const QString& lesson) {
    presenter.start(to_qt(nearwalk_program()), {"present", lesson, "--windowed", "1024x768"});
    ASSERT_TRUE(eventually([&] {
      return !(id = xdotool({"search", "--name", "Nearwalk: slide"})).empty() ||
             presenter.state() == QProcess::NotRunning;
    }));
    ASSERT_FALSE(id.empty()) << presenter.readAllStandardError().toStdString();
    id.pop_back();
    xdotool({"windowfocus", "--sync", id});
  }

  void leave() {
    xdotool({"key", "Escape"});
    ASSERT_TRUE(presenter.waitForFinished(60000));
    EXPECT_EQ(presenter.exitStatus(), QProcess::NormalExit);
    const QByteArray said = presenter.readAllStandardError();
    EXPECT_EQ(presenter.exitCode(), 0) << said.toStdString();
    EXPECT_FALSE(said.contains("OpenGL error")) << said.toStdString();
  }

  [[nodiscard]] bool says(const std::string& words) const {
    return eventually([&] { return xdotool({"getwindowname", id}).find(words) != std::string::npos; });
  }
  [[nodiscard]] bool shows(QPoint at, QRgb colour) const {
    return eventually(
        [&] { return QGuiApplication::primaryScreen()->grabWindow(std::stoul(id)).toImage().pixel(at) == colour; });
  }

  QProcess presenter;
  std::string id;
};

TEST_F(Lecture, AnswersAClickerAndTheMouse) {
  ASSERT_NO_FATAL_FAILURE(begin("1"));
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
  leave();
}

TEST_F(Lecture, TakesKeysByWhatTheyTypeOnAnyKeyboard) {
  const std::string lesson = folder.write("keys.nearwalk-lesson", R"({"format": "nearwalk-lesson", "version": 1,
    "title": "Keys", "slides": [{"title": "Keys", "caption": "", "sliders": ["k"], "play": false,
    "scene": {"settings": {"n": 600, "k": 5, "query": 7, "start": "hemisphere", "beam": 7}}}]})");
  // X11's numbers of the keys, from each layout's table: 50 is Shift.
  struct Keyboard {
    const char *layout, *comma, *full_stop, *minus, *plus, *r;
  };
  auto environment = QProcessEnvironment::systemEnvironment();
  environment.insert("LOCPATH", to_qt(german_locale_folder()));
  environment.insert("LC_ALL", german);
  presenter.setProcessEnvironment(environment);
  // The window's title has the step, which tells k too.
  const auto at_last_step = [&](int k) {
    const Settings settings{.n = 600, .k = k, .beam = 7, .start = "hemisphere", .query = 7};
    return search_once(Pipeline().build(settings)).trace.steps.size();
  };
  const std::size_t last = at_last_step(5);
  ASSERT_NE(at_last_step(4), last);
  ASSERT_NE(at_last_step(6), last);
  for (const Keyboard& keys : {Keyboard{"us", "59", "60", "20", "21", "27"},
                               {"de", "59", "60", "61", "35", "27"},
                               {"fr", "58", "50+59", "15", "50+21", "27"},
                               {"ru", "50+61", "61", "20", "50+21", "27"},
                               {"us(dvorak)", "25", "26", "48", "50+35", "32"}}) {
    SCOPED_TRACE(keys.layout);
    ASSERT_EQ(run_program({"setxkbmap", keys.layout}).status, 0);
    ASSERT_NO_FATAL_FAILURE(begin(to_qt(lesson)));
    const auto leads_to = [&](const char* key, std::size_t step) {
      xdotool({"key", key});
      return says(fmt::format("step {}, paused", step));
    };
    ASSERT_TRUE(says(fmt::format("step {}, paused", last)));
    ASSERT_TRUE(leads_to(keys.minus, at_last_step(4)));
    ASSERT_TRUE(leads_to(keys.r, last));
    ASSERT_TRUE(leads_to(keys.plus, at_last_step(6)));
    ASSERT_TRUE(leads_to(keys.r, last));
    ASSERT_TRUE(leads_to(keys.comma, last - 1));
    ASSERT_TRUE(leads_to(keys.full_stop, last));
    leave();
  }
}

}  // namespace
}  // namespace nearwalk::test
