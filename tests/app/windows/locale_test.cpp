#include <QRegularExpression>
#include <QScopeGuard>
#include <clocale>
#include <map>

#include "render/paint/page.h"
#include "render/paint/pen.h"
#include "tests/app/windows/german_locale.h"
#include "tests/app/windows/window_fixture.h"

namespace nearwalk::test {
namespace {

/// What each command prints, and every file that is left, when they run in turn in one folder.
std::map<std::string, std::string> results_in_locale(const std::string& locale) {
  const ScratchFolder folder;
  folder.write("rows.csv", "0.5,1.25\n1.5,-1e-1\n2.75,4\n5,0.125\n3.5,3\n1234.5,2\n");
  folder.write("rows.jsonl", "[0.5, 1.25]\n[1.5, -1e-1]\n[2.75, 4]\n");
  std::map<std::string, std::string> results;
  for (const char* line : {
           "info rows.csv",
           "info rows.jsonl",
           "trace --data rows.csv --k 2 --query-at 1.5,2.25",
           "build --n 1.2k --links 2 --phi 0.75 -o i.nw",
           "eval --index i.nw --planted 0.05 --query-count 20",
           "explain --n 300 --k 3 --query-count 20 --worst 1",
           "theory --n 100000 --d 64 --c 1.5",
           "sweep --n 300 --graph threshold --query-count 20 --vary M=1.5,2.5 --shard 1/1 -o s.csv --chart s.svg",
           "merge s.csv -o m.csv",
           "paper figure1 --quick -o .",
           "manual",
           "figure --n 1200 --graph threshold --M 2.5 --panels view,distance --size 84.5x60mm --step 1.5 -o f.svg",
           "figure --scene f.svg --dpi 100.5 -o f.png",
           "figure --scene f.svg --panels distance -o f.csv",
           "figure --scene f.svg -o f.pdf",
           "figure --scene f.pdf --print-command -o f.pdf",
           "figure --n 50 --size 64x64 --seconds 0.5 --fps 2.5 -o f.mp4",
           "present 1 -o slides.pdf",
       }) {
    std::vector<std::string> words = {
        "env", "-C", folder.path(), "LOCPATH=" + german_locale_folder(), "LC_ALL=" + locale, nearwalk_program()};
    for (const QString& word : QString(line).split(' ')) words.push_back(word.toStdString());
    const Finished done = run_program(words);
    EXPECT_EQ(done.status, 0) << line << ": " << done.err;
    results[line] = to_qt(done.out).remove(QRegularExpression(R"re("(qps|\w*seconds)": [-+.\de]+)re")).toStdString();
  }
  for (const auto& file : std::filesystem::directory_iterator(folder.path())) {
    const std::filesystem::path& path = file.path();
    // A PDF holds the time at which it was made, so its words and their places stand for it.
    results[path.filename()] =
        path.extension() == ".pdf" ? run_program({"pdftotext", "-tsv", path, "-"}).out : contents_of(path);
  }
  const QRegularExpression timings(R"(,[^,]*,[^,]*(?=,\d+ of \d+,\d+ of))");
  for (const char* table : {"s.csv", "m.csv"}) results[table] = to_qt(results.at(table)).remove(timings).toStdString();
  return results;
}

TEST(GermanLocale, ChangesNothingThatACommandPrintsOrWrites) {
  const auto plain = results_in_locale("C.UTF-8");
  auto in_german = results_in_locale(german);
  for (const auto& [name, result] : plain) EXPECT_TRUE(in_german[name] == result) << name;
}

TEST_F(Window, ShowsTheSameTheoremsUnderAGermanLocale) {
  const auto theorems_shown = [&] {
    open_window();
    open_tab("Theory");
    session().request.set("d", "64");
    session().request.set("c", "1.5");
    rest();
    QStringList texts;
    for (const auto* button : window->findChildren<QAbstractButton*>()) {
      if (button->text().startsWith("Use M = ")) texts << button->text();
    }
    return texts;
  };
  const QStringList plain = theorems_shown();
  ASSERT_FALSE(plain.filter("M = 0.").isEmpty()) << "a decimal comma would turn this one into 0";

  const std::string earlier = std::setlocale(LC_ALL, nullptr);
  const auto restore = qScopeGuard([&] {
    window.reset();
    std::setlocale(LC_ALL, earlier.c_str());
    qunsetenv("LOCPATH");
  });
  window.reset();
  qputenv("LOCPATH", german_locale_folder().c_str());
  ASSERT_NE(std::setlocale(LC_ALL, german), nullptr);
  QLocale::setDefault(QLocale::German);
  ASSERT_EQ(std::stod("0.5"), 0);
  EXPECT_EQ(theorems_shown(), plain);

  window.reset();
  leave_users_locale();
  EXPECT_EQ(std::stod("0.5"), 0.5);
  EXPECT_EQ(QLocale().toString(1234.5), "1234.5");
}

}  // namespace
}  // namespace nearwalk::test
