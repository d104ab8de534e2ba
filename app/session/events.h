#pragma once

#include <functional>
#include <list>
#include <memory>
#include <mutex>
#include <optional>
#include <string>
#include <vector>

namespace nearwalk {

/// What a listener is told has changed: any of these, or-ed together.
namespace change {
inline constexpr unsigned setup = 1U << 0;   ///< The settings or the pins that are asked for.
inline constexpr unsigned search = 1U << 1;  ///< The searches that are shown, or their places.
inline constexpr unsigned view = 1U << 2;    ///< The view, its camera, the timeline or the overlays.
inline constexpr unsigned backdrop = 1U << 3;
inline constexpr unsigned playhead = 1U << 4;  ///< Also whether it is playing.
inline constexpr unsigned statistics = 1U << 5;
inline constexpr unsigned progress = 1U << 6;
inline constexpr unsigned notice = 1U << 7;
inline constexpr unsigned theme = 1U << 8;
inline constexpr unsigned curves = 1U << 9;
inline constexpr unsigned response = 1U << 10;  ///< The curves against a slider.
inline constexpr unsigned all = ~0U;
}  // namespace change

struct Notice {
  enum class Kind { information, warning, error };
  Kind kind = Kind::information;
  std::string text;  ///< Plain text; empty when there is no notice.
};

/// How the parts of a session are heard: their changes, the notice, and the results of background work.
/// All but post() is for the thread that owns the session.
class Events {
 public:
  /// `wake` is called, from any thread, when poll() has something to do.
  explicit Events(std::function<void()> wake) : wake_(std::move(wake)) {}

  /// `listener` is called after each change for as long as the returned handle is kept.
  using Subscription = std::shared_ptr<std::function<void(unsigned changes)>>;
  [[nodiscard]] Subscription subscribe(std::function<void(unsigned changes)> listener);
  /// What a listener throws becomes a notice, and the others still hear.
  void announce(unsigned changes);

  /// While one lives, changes are gathered, so that no listener sees a command half done.
  class Batch {
   public:
    explicit Batch(Events& events) : events_(events) { ++events_.batches_; }
    ~Batch();
    Batch(const Batch&) = delete;
    Batch& operator=(const Batch&) = delete;

   private:
    Events& events_;
  };

  void post(std::function<void()> result);
  /// Runs what was posted, in order. What one throws becomes a notice.
  void poll();

  [[nodiscard]] const Notice& notice() const { return notice_; }
  void tell(Notice notice);
  /// Says that a file was not written. That stands before any later notice until it is dismissed.
  void tell_unsaved(const std::string& failure);
  void dismiss();

 private:
  void tell_listeners();

  std::list<std::weak_ptr<std::function<void(unsigned)>>> listeners_;
  unsigned unannounced_ = 0;
  int batches_ = 0;
  Notice notice_;
  std::string unsaved_;

  std::function<void()> wake_;
  std::mutex mutex_;
  std::vector<std::function<void()>> posted_;
};

/// Runs `work`, and gives in words what it threw, if anything.
[[nodiscard]] std::optional<std::string> failure_of(const std::function<void()>& work);

}  // namespace nearwalk
