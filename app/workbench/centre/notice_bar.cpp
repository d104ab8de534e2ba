#include <QHBoxLayout>
#include <QLabel>
#include <QPushButton>

#include "app/workbench/widgets/widgets.h"
#include "app/workbench/workbench.h"
#include "render/drawing/wording.h"
#include "render/paint/pen.h"

namespace nearwalk {
namespace {

class NoticeBar : public QWidget {
 public:
  explicit NoticeBar(Session& session) : text_(plain_label()) {
    setObjectName("notice");
    setAutoFillBackground(true);
    text_->setTextInteractionFlags(Qt::TextSelectableByMouse);
    text_->setFocusPolicy(Qt::NoFocus);
    text_->setMinimumWidth(100);
    auto* row = new QHBoxLayout(this);
    row->setContentsMargins(12, 6, 8, 6);
    row->addWidget(text_, 1);
    row->addWidget(push_button("Dismiss", "Take this notice away. (Esc)", [&session] { session.events.dismiss(); }));
    hide();
    subscription_ = session.events.subscribe([this, &session](unsigned changes) {
      if ((changes & (change::notice | change::theme)) != 0)
        show_notice(session.events.notice(), session.viewer.theme());
    });
  }

 private:
  void show_notice(const Notice& notice, const Theme& theme) {
    const Role role = notice.kind == Notice::Kind::error     ? Role::local_optimum
                      : notice.kind == Notice::Kind::warning ? Role::path
                                                             : Role::beam;
    QPalette tinted;
    tinted.setColor(QPalette::Window, to_qt(theme.look(role).colour.faded(0.28F)));
    setPalette(tinted);
    text_->setText(to_qt(shortened(notice.text, 700)));
    setVisible(!notice.text.empty());
  }

  QLabel* text_;
  Events::Subscription subscription_;
};

}  // namespace

QWidget* make_notice_bar(Session& session) { return new NoticeBar(session); }

}  // namespace nearwalk
