#pragma once

#include "app/lesson/lesson.h"

namespace nearwalk {

/// A page for each slide, with every search at its end unless the slide stands at a step.
void save_lesson_pdf(const Lesson& lesson, const std::string& path, const Job& job);

}  // namespace nearwalk
