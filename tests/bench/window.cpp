// The real window on a file of vectors, against the same work without one.
//   bench_window VECTORS QUERIES [ROUNDS]   Fails if the statistics take over 1.3 times as long, or their first figures
//                                           over a tenth of the window's time.
//   bench_window VECTORS QUERIES choose     Fails if the window does not arrive at a recall of 0.9 by itself.

#include <fmt/format.h>

#include <QApplication>
#include <QEventLoop>
#include <QSettings>
#include <QTemporaryDir>
#include <algorithm>
#include <cmath>
#include <cstdio>
#include <ctime>
#include <string>
#include <vector>

#include "app/workbench/main_window.h"

namespace nearwalk {
namespace {

struct Seconds {
  double wall = HUGE_VAL;
  double processor = HUGE_VAL;

  void keep_least(Seconds other) {
    wall = std::min(wall, other.wall);
    processor = std::min(processor, other.processor);
  }
  void print(std::string_view what) const {
    fmt::print("{:<28} {:>7.2f} s ({:.2f} s of processor time)\n", what, wall, processor);
  }
};

class Clocks {
 public:
  [[nodiscard]] Seconds now() const {
    return {wall_.seconds(), static_cast<double>(std::clock() - began_) / CLOCKS_PER_SEC};
  }

 private:
  std::clock_t began_ = std::clock();
  Stopwatch wall_;
};

/// A workbench that is on the screen and has nothing to do yet.
class OpenWindow : public MainWindow {
 public:
  OpenWindow() {
    show();
    QApplication::processEvents();
  }

  template <class Done>
  void wait_until(Done done) {
    QEventLoop loop;
    const auto subscription = session().events.subscribe([&](unsigned /*changes*/) {
      if (done() || session().events.notice().kind == Notice::Kind::error) loop.quit();
    });
    if (!done()) loop.exec();
    if (!done()) throw std::runtime_error(session().events.notice().text);
  }
};

/// Each run begins from cold.
void use_new_cache(const QTemporaryDir& folder) {
  static int runs = 0;
  qputenv("XDG_CACHE_HOME", folder.filePath(QString::number(++runs)).toLocal8Bit());
}

bool time_statistics(const Settings& settings, int rounds, const QTemporaryDir& folder) {
  Seconds command;
  Seconds shown;
  Seconds first;
  Seconds whole;
  for (int round = 0; round < rounds; ++round) {
    use_new_cache(folder);
    const Clocks plain;
    const double recall = evaluate(*Pipeline().build(settings)).recall;
    command.keep_least(plain.now());

    use_new_cache(folder);
    OpenWindow window;
    const Statistics& statistics = window.session().statistics;
    const Clocks clocks;
    window.session().request.show({{settings}}, true);
    window.wait_until([&] { return window.session().viewer.ready(); });
    shown.keep_least(clocks.now());
    window.wait_until([&] { return statistics.evaluation() != nullptr; });
    first.keep_least(clocks.now());
    window.wait_until([&] { return statistics.complete(); });
    whole.keep_least(clocks.now());
    if (statistics.evaluation()->recall != recall) throw std::runtime_error("The two recalls differ.");
  }
  command.print("Without a window");
  shown.print("The window's first search");
  first.print("Its first figures");
  whole.print("All of its statistics");
  fmt::print(
      "The window takes {:.2f} times as long ({:.2f} in processor time), and has figures after {:.2f} of that "
      "({:.2f}).\n",
      whole.wall / command.wall, whole.processor / command.processor, first.wall / whole.wall,
      first.processor / whole.processor);
  return whole.wall <= 1.3 * command.wall && first.wall <= whole.wall / 10;
}

bool time_choice(const Settings& settings, const QTemporaryDir& folder) {
  use_new_cache(folder);
  OpenWindow window;
  Session& session = window.session();
  const Clocks clocks;
  session.first_graph.open({{settings}});
  window.wait_until([&] { return session.viewer.ready(); });
  clocks.now().print("The first search");
  window.wait_until([&] { return session.first_graph.task().busy(); });
  clocks.now().print(fmt::format("Its recall, {:.3f}", session.statistics.evaluation()->recall));
  window.wait_until([&] { return !session.first_graph.pending() && !session.searching(); });
  clocks.now().print("The chosen search");
  window.wait_until([&] { return session.statistics.complete(); });
  fmt::print("{}\nOn all {} queries, recall is {:.4f}.\n", session.events.notice().text, session.statistics.planned(),
             session.statistics.evaluation()->recall);
  return session.statistics.evaluation()->recall >= promised_recall;
}

}  // namespace
}  // namespace nearwalk

int main(int count, char** arguments) {
  using namespace nearwalk;
  const std::vector<std::string> words(arguments + 1, arguments + count);
  try {
    if (words.size() < 2) throw std::runtime_error("Usage: bench_window VECTORS QUERIES [ROUNDS|choose]");
    const QTemporaryDir folder;
    qputenv("XDG_DATA_HOME", folder.path().toLocal8Bit());
    QSettings::setPath(QSettings::NativeFormat, QSettings::UserScope, folder.path());
    prepare_workbench();
    const QApplication application(count, arguments);
    Settings settings = with_instant_graph({.data = words[0], .queries = words[1]});
    if (words.back() == "choose") return time_choice(settings, folder) ? 0 : 1;
    settings.query_count = 1000;
    return time_statistics(settings, words.size() > 2 ? std::stoi(words[2]) : 3, folder) ? 0 : 1;
  } catch (const std::exception& error) {
    std::puts(error.what());
    return 1;
  }
}
