#pragma once

#include <map>
#include <string>

#include "app/session/response_curve.h"
#include "app/session/viewer.h"

namespace nearwalk {

/// The curves of what is shown against the slider that was touched last, and against the beam. They are measured in
/// spare time, while someone looks at them, and a point is measured once however many curves pass through it.
class Response {
 public:
  Response(Events& events, const Viewer& viewer, Pipeline& pipeline);

  /// A setting without a response is passed over. While the setting has no effect, the beam stands in for it.
  void set_against(const Setting& setting);
  /// Nothing is planned or measured unless some part of a window, which gives its name here, is watching.
  void set_watched(const std::string& by, bool watched, bool with_beams = false);

  [[nodiscard]] const ResponseCurves& curves() const { return curves_; }
  /// For the chart of error against cost.
  [[nodiscard]] const ResponseCurves& beam_curves() const { return against_beam() ? curves_ : beams_; }
  /// The charts of curves(), with their cursor at the value that is asked for.
  [[nodiscard]] std::vector<Chart> charts(const Settings& asked) const;

  // For the session.
  /// Plans the curves of the searches that are now shown.
  void follow();
  /// Takes a point that the statistics have measured.
  void take(const Settings& settings, const Evaluation& evaluation);
  /// Measures what is lacking, unless that is under way or was stopped.
  void go_on();
  /// Until there are other curves, or a slider is touched.
  void stop();
  [[nodiscard]] Task& task() { return task_; }
  [[nodiscard]] const Task& task() const { return task_; }

 private:
  [[nodiscard]] bool against_beam() const { return !curves_.empty() && curves_.front().against->name == "beam"; }
  void fill_in();

  Events& events_;
  const Viewer& viewer_;
  Pipeline& pipeline_;
  const Setting* touched_;
  std::map<std::string, bool> watchers_;  ///< Each with whether it wants the beams too.
  std::string plan_;                      ///< All that decides the curves.
  std::string files_;                     ///< The sizes and times of the files that `known_` is about.
  std::map<std::string, Measured> known_;
  ResponseCurves curves_;
  ResponseCurves beams_;
  bool stopped_ = false;
  Task task_;
};

}  // namespace nearwalk
