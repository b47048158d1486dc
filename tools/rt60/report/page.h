#pragma once

#include "report/assessment.h"
#include "report/canvas.h"

namespace rt60::command {

void draw_page(Canvas& canvas, const Report& report);

}  // namespace rt60::command
